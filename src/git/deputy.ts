// Starting a program stalls a process for longer the more memory it has: 20 ms each time, in a
// server with 10,000 pages. So a server has a small process start git for it.
import { fork } from 'node:child_process';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import { PACKAGE_ROOT } from '../package.js';
import { runHere, runThrough, type Outcome } from './run.js';

export type Order = [id: number, ...call: Parameters<typeof runHere>];
export type Report = [id: number, outcome: Outcome | string];

/** It ends when this process does. If it ends sooner, git is started here again. */
export function appointDeputy(): void {
  // Detached, so that Ctrl-C does not end it in the middle of a write.
  const child = fork(join(PACKAGE_ROOT, 'dist', 'deputy.cjs'), {
    serialization: 'advanced',
    execArgv: [],
    detached: true,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const waiting = new Map<number, (outcome: Report[1]) => void>();
  let last = 0;
  const dismiss = (): void => {
    runThrough(runHere);
    for (const answer of waiting.values())
      answer('The process that starts git has ended. Try again.');
  };
  child.on('error', dismiss).on('exit', dismiss);
  child.on('message', ([id, outcome]: Report) => waiting.get(id)?.(outcome));
  runThrough(async (...call) => {
    const id = ++last;
    const outcome = await new Promise<Report[1]>((answer) => {
      waiting.set(id, answer);
      child.send([id, ...call] satisfies Order);
    });
    waiting.delete(id);
    if (typeof outcome === 'string') throw new VaultError('git_failed', outcome);
    return outcome;
  });
}
