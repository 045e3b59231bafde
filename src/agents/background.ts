// In a large vault, some work takes longer than an agent waits for a hook. Another process does it.
import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { catchUp as operation } from '../operations/hooks.js';
import { perform } from '../operations/perform.js';
import { BUILD_ID, CLI_PATH } from '../package.js';
import { statOf } from '../vault/disk.js';
import { CACHE } from '../vault/layout.js';

/** A cache of parsed pages this large belongs to a vault that takes seconds to index. */
const LARGE_BYTES = 100_000;

export function catchUpLater(root: string, actor?: string): void {
  const args = [CLI_PATH, 'hook', 'catch-up', '-C', root, ...(actor ? [`--agent=${actor}`] : [])];
  spawn(process.execPath, args, { detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', () => undefined)
    .unref();
}

export async function catchUp(root: string, actor: string | undefined): Promise<void> {
  await perform(operation, { actor }, { folder: root, cwd: root });
}

/** So that the first prompt does not have to wait for the search index. */
export function indexAhead(root: string): void {
  const folder = join(root, CACHE, BUILD_ID);
  const large = (statOf(join(folder, 'index'))?.size ?? 0) > LARGE_BYTES;
  if (large && existsSync(folder) && !readdirSync(folder).some((name) => name.startsWith('search')))
    catchUpLater(root);
}
