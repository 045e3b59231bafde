import { spawnSync } from 'node:child_process';

// Extra certificates triple the time Node takes to start, which would flatter every ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export type Command = [program: string, ...args: string[]];

export const BARE_NODE: Command = [process.execPath, '-e', '0'];

/** Runs a whole process, and returns its milliseconds. A failure ends the benchmark. */
export function run(cwd: string, [program, ...args]: Command): number {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0)
    throw new Error(`${program} ${args.join(' ')} failed:\n${stdout.slice(-2000)}${stderr}`);
  return performance.now() - start;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export interface Case {
  name: string;
  command: Command;
  /** Untimed, before each run. */
  prepare?: (round: number) => void;
  rounds?: number;
}

/** Alternates with the reference, so that a busy moment slows both. */
export function measure(
  cwd: string,
  { command, prepare, rounds = 21 }: Case,
): { own: number; reference: number } {
  const own: number[] = [];
  const reference: number[] = [];
  for (let round = 0; round <= rounds; round++) {
    prepare?.(round);
    reference.push(run(cwd, BARE_NODE));
    own.push(run(cwd, command));
  }
  return { own: median(own.slice(1)), reference: median(reference.slice(1)) };
}
