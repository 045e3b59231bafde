import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

// Extra certificates triple the time Node takes to start, which would flatter every ratio.
const CLEARED = { NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export type Command = [program: string, ...args: string[]];

export interface Reference {
  name: string;
  command: Command;
  /** A linter exits 1 when it has findings. */
  findsFaults?: boolean;
  /** Where it runs, if not where the case does, and what is done first. */
  cwd?: string;
  prepare?: () => void;
}

export const BARE_NODE: Reference = { name: '`node -e 0`', command: [process.execPath, '-e', '0'] };

/** Runs a whole process, and returns its milliseconds. A failure ends the benchmark. */
export function run(
  cwd: string,
  [program, ...args]: Command,
  { findsFaults = false, more = {}, input = '' } = {},
): number {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...CLEARED, ...more },
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0 && !(findsFaults && status === 1))
    throw new Error(`${program} ${args.join(' ')} failed:\n${stdout.slice(-2000)}${stderr}`);
  return performance.now() - start;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export interface Case {
  name: string;
  command: (round: number) => Command;
  reference?: Reference;
  /** Untimed, before each run. */
  prepare?: (round: number) => void;
  /** For standard input. */
  input?: (round: number) => string;
  rounds?: number;
}

/**
 * Alternates with the reference, so that a busy moment slows both. An untimed first round gives the
 * memory, unless there is only one.
 */
export function measure(
  cwd: string,
  { command, prepare, reference = BARE_NODE, rounds = 15, input }: Case,
): { own: number; other: number; megabytes: number } {
  const file = `${cwd}.peak`;
  const preload = new URL('peak.mjs', import.meta.url).href;
  const watched = { NODE_OPTIONS: `--import ${preload}`, BENCH_PEAK_FILE: file };
  writeFileSync(file, '');
  const [own, other]: number[][] = [[], []];
  for (let round = 0; round <= (rounds > 1 ? rounds : 0); round++) {
    if (round > 0 || rounds === 1) {
      reference.prepare?.();
      other.push(run(reference.cwd ?? cwd, reference.command, reference));
    }
    prepare?.(round);
    own.push(run(cwd, command(round), { more: round === 0 ? watched : {}, input: input?.(round) }));
  }
  const megabytes = Math.max(...readFileSync(file, 'utf8').split('\n').map(Number)) / 1024;
  return { own: median(own.slice(-rounds)), other: median(other.slice(-rounds)), megabytes };
}
