import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { VaultError } from '../errors.js';
import { unfinishedCommand } from '../git/history.js';
import type { Repository } from '../git/repository.js';
import type { Workspace } from '../vault/workspace.js';
import { withLock } from './lock.js';
import { Overtaken } from './publish.js';
import { recover } from './recovery.js';

const ATTEMPTS = 5;

/** Runs a write under the lock, and again if somebody's hand edit or commit overtakes it. */
export function exclusively<T>(workspace: Workspace, write: () => Promise<T>): Promise<T> {
  const attempts = async (): Promise<T> => {
    workspace.notify(await recover(workspace));
    for (let tries = 1; ; tries++) {
      try {
        return await write();
      } catch (error) {
        if (!(error instanceof Overtaken) || tries === ATTEMPTS) throw error;
      }
    }
  };
  return withLock(workspace.stateFolder, () => workspace.aroundWrite(attempts));
}

export async function requireIdle(repository: Repository): Promise<void> {
  const command = unfinishedCommand(repository);
  if (command) {
    const message = `A git ${command} is in progress. Finish it or run \`git ${command} --abort\`. Nothing was changed.`;
    throw new VaultError('busy', message);
  }
  const lock = `${repository.location.indexFile}.lock`;
  for (let waited = 0; existsSync(lock); waited += 50) {
    if (waited >= 2000) {
      throw new VaultError(
        'busy',
        `Another git command holds ${lock}. Wait for it, or delete that file if none is running. Nothing was changed.`,
      );
    }
    await sleep(50);
  }
}
