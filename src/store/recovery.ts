import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Repository } from '../git/repository.js';
import { statOf } from '../vault/disk.js';
import type { Workspace } from '../vault/workspace.js';
import { journalFile, readJournal, settleJournal } from './journal.js';
import { tryLock } from './lock.js';

const GIT_STEP_MILLISECONDS = 2000;

/** For the holder of the lock. Returns what to tell the user, if there was anything to do. */
export async function recover(workspace: Workspace): Promise<string | undefined> {
  const journal = readJournal(workspace);
  if (!journal) return undefined;
  const written = statOf(journalFile(workspace))?.mtimeMs ?? 0;
  if (journal.publishing) await clearGitLocks(workspace.requireRepository(), written);
  return settleJournal(workspace, journal);
}

/** For a command that only reads. A write that is still running is left alone. */
export async function recoverIfAbandoned(workspace: Workspace): Promise<string | undefined> {
  const release = existsSync(journalFile(workspace)) ? tryLock(workspace.stateFolder) : undefined;
  if (!release) return undefined;
  try {
    return await recover(workspace);
  } finally {
    release();
  }
}

/**
 * The dead writer's last git command may still be running, or may have died holding a lock file.
 * One made in the moments after the journal, and still there after a wait, is that command's.
 */
async function clearGitLocks(repository: Repository, written: number): Promise<void> {
  const { gitDirectory, commonDirectory, indexFile } = repository.location;
  const branch = await repository.ask(['symbolic-ref', '--quiet', 'HEAD']);
  const locks = [
    indexFile,
    join(gitDirectory, 'HEAD'),
    ...(branch ? [join(commonDirectory, branch)] : []),
  ];
  await sleep(Math.min(Math.max(0, written + 250 - Date.now()), 250));
  for (const lock of locks.map((file) => `${file}.lock`)) {
    const age = (): number => Date.now() - (statOf(lock)?.mtimeMs ?? -Infinity);
    const made = Date.now() - age();
    if (made < written - 50 || made > written + GIT_STEP_MILLISECONDS * 5) continue;
    while (age() < GIT_STEP_MILLISECONDS) await sleep(50);
    rmSync(lock, { force: true });
  }
}
