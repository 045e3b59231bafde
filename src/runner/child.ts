// Running one program to its end, and with it everything that it starts.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { messageOf, systemCode } from '../errors.js';
import { withoutSecrets } from '../markdown/hazards/secrets.js';
import { shorten } from '../markdown/words.js';
import type { Command } from './presets.js';

const KEPT_LINES = 50;
const GRACE_MILLISECONDS = 3000;

export interface Launch {
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string;
  milliseconds: number;
  signal: AbortSignal;
  onStart(pid: number): void;
  onLine(line: string): void;
}

export interface Ending {
  /** Undefined if it exited with status 0. */
  failure?: string;
  /** It could not be started at all, so trying the next task would not help. */
  unstartable?: boolean;
  /** Its last lines, with secrets masked. */
  output: string;
}

function signalGroup(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch {
    return false;
  }
}

/** Asks first, and then insists. */
export async function endGroup(pid: number): Promise<void> {
  const end = Date.now() + GRACE_MILLISECONDS;
  for (
    let alive = signalGroup(pid, 'SIGTERM');
    alive && Date.now() < end;
    alive = signalGroup(pid, 0)
  )
    await sleep(50);
  signalGroup(pid, 'SIGKILL');
}

export async function runToEnd([program, ...args]: Command, launch: Launch): Promise<Ending> {
  const { cwd, env, input = '', milliseconds, signal } = launch;
  const child = spawn(program, args, {
    cwd,
    env,
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  const exited = new Promise<string | undefined>((done, fail) => {
    child
      .on('error', fail)
      .on('exit', (status, killer) =>
        done(
          status === 0
            ? undefined
            : killer
              ? `was killed by ${killer}`
              : `exited with status ${status ?? ''}`,
        ),
      );
  });
  const { pid } = child;
  if (pid === undefined) {
    const cause = await exited.catch((error: unknown) =>
      systemCode(error) === 'ENOENT' ? `${program} is not on PATH` : messageOf(error),
    );
    return { failure: `could not be started: ${cause ?? ''}`, unstartable: true, output: '' };
  }
  launch.onStart(pid);
  child.stdin.on('error', () => undefined).end(input);

  const lines: string[] = [];
  let shown = Promise.resolve();
  const drained = [child.stdout, child.stderr].map((stream) => {
    const reader = createInterface({ input: stream }).on('line', (line) => {
      const plain = stripVTControlCharacters(line.slice(0, 20_000)).replace(/(?!\t)\p{Cc}/gu, '');
      if (lines.push(plain) > KEPT_LINES * 4) lines.splice(0, KEPT_LINES);
      shown = shown.then(async () => launch.onLine(await withoutSecrets(plain)));
    });
    return new Promise((done) => reader.on('close', done));
  });

  const waiting = new AbortController();
  const stopped = new Promise<string>((done) => {
    const timer = setTimeout(() => done('ran out of time'), milliseconds);
    waiting.signal.addEventListener('abort', () => clearTimeout(timer));
    signal.addEventListener('abort', () => done('was interrupted'), { signal: waiting.signal });
    if (signal.aborted) done('was interrupted');
  });
  const failure = await Promise.race([exited, stopped]);
  waiting.abort();
  await endGroup(pid);
  // Something that left the group may still hold the pipes.
  await Promise.race([Promise.all(drained), sleep(1000, undefined, { ref: false })]);
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  await shown;
  const kept = (await withoutSecrets(lines.join('\n').trimEnd())).split('\n').slice(-KEPT_LINES);
  return {
    failure,
    unstartable: child.exitCode === 127 || child.exitCode === 126,
    output: kept.map((line) => shorten(line, 400)).join('\n'),
  };
}
