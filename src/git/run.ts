import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { systemCode, VaultError } from '../errors.js';

export interface Place {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface RunOptions {
  input?: string | Buffer;
  env?: NodeJS.ProcessEnv;
}

export interface Outcome {
  ok: boolean;
  stdout: Buffer;
  stderr: string;
}

export function start(
  place: Place,
  program: string,
  args: readonly string[],
  env?: NodeJS.ProcessEnv,
): ChildProcessWithoutNullStreams {
  const child = spawn(program, args, {
    cwd: place.cwd,
    env: { ...place.env, ...env },
    windowsHide: true,
  });
  // A program may exit without reading its input; its exit status tells the rest.
  child.stdin.on('error', () => undefined);
  return child;
}

let runner = runHere;

export function attempt(...call: Parameters<typeof runHere>): Promise<Outcome> {
  return runner(...call);
}

export function runThrough(other: typeof runHere): void {
  runner = other;
}

export function runHere(
  place: Place,
  program: string,
  args: readonly string[],
  { input, env }: RunOptions = {},
): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = start(place, program, args, env);
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
    child.on('error', (error) => {
      const missing = `${program} was not found. Install it, and check that it is on PATH.`;
      reject(systemCode(error) === 'ENOENT' ? new VaultError('git_failed', missing) : error);
    });
    child.on('close', (status) => {
      resolve({
        ok: status === 0,
        stdout: Buffer.concat(stdout),
        stderr: Buffer.concat(stderr).toString().trim(),
      });
    });
    child.stdin.end(input);
  });
}

export function gitFailure(args: readonly string[], stderr: string): VaultError {
  return new VaultError(
    'git_failed',
    `git ${args[args[0] === '-C' ? 2 : 0] ?? ''} failed: ${stderr || 'it gave no reason'}`,
  );
}

/** The records of `-z` output. */
export function records(output: string): string[] {
  return output === '' ? [] : (output.endsWith('\0') ? output.slice(0, -1) : output).split('\0');
}
