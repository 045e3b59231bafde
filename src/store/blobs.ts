import { readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Entry, EntryUpdates } from '../git/listing.js';
import { hashFiles, MODES } from '../git/trees.js';
import type { Workspace } from '../vault/workspace.js';
import { readIfThere } from './disk.js';
import type { Draft } from './draft.js';

/** What is also on disk goes in as `git add` would take it, with line-end conversion and filters. */
export async function storeBlobs(
  workspace: Workspace,
  draft: Draft,
  include: readonly string[],
  scratch: string,
  stored: Promise<EntryUpdates> = Promise.resolve(new Map()),
): Promise<Map<string, Entry | undefined>> {
  const repository = workspace.requireRepository();
  const entries = new Map(await stored);
  const onDisk: [path: string, mode: string, file: string][] = [];
  const apart: typeof onDisk = [];
  for (const path of new Set([...include, ...draft.writes.keys()])) {
    if (entries.has(path)) continue;
    const mode = (draft.writes.has(path) ? draft.writes.get(path) : draft.base.files.get(path))
      ?.mode;
    const file = join(workspace.root, path);
    const bytes =
      mode === MODES.symlink ? readlinkSync(file, 'buffer') : draft.writes.get(path)?.bytes;
    if (mode === undefined) entries.set(path, undefined);
    else if (mode === MODES.submodule) entries.set(path, draft.base.files.get(path));
    else if (!bytes || readIfThere(file)?.equals(bytes))
      onDisk.push([path, mode, repository.location.prefix + path]);
    else {
      const copy = join(scratch, `${apart.length}.blob`);
      writeFileSync(copy, bytes);
      apart.push([path, mode, copy]);
    }
  }
  for (const [group, flags] of [
    [onDisk, ['-w']],
    [apart, ['-w', '--no-filters']],
  ] as const) {
    const ids = await hashFiles(
      repository,
      group.map(([, , file]) => file),
      flags,
    );
    group.forEach(([path, mode], index) => entries.set(path, { mode, id: ids[index] ?? '' }));
  }
  return entries;
}
