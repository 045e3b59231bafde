// The steps that touch the disk. The journal is written first, so each can be undone.
import { readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import { buildCommit, moveHead, refreshIndex, updateIndex } from '../git/commit.js';
import type { Settings } from '../git/settings.js';
import { commitEntries, hashFiles, MODES, type Entry } from '../git/trees.js';
import { digest } from '../vault/cache.js';
import { isBlob } from '../vault/derived.js';
import type { Workspace } from '../vault/workspace.js';
import { diskPath, pruneFolders, readIfThere, replaceFile } from './disk.js';
import type { Draft } from './draft.js';
import { closeJournal, openJournal, saveJournal, settleJournal, type Journal } from './journal.js';
import { forgetReads } from './reads.js';
import type { Drafts, Versions } from './versions.js';

/** Somebody else changed the vault while this write was being prepared. It is tried again. */
export class Overtaken extends VaultError {
  constructor(what: string) {
    super(
      'busy',
      `${what} keeps changing while it is being written. Nothing was changed; try again.`,
    );
  }
}

export interface Publication {
  versions: Versions;
  drafts: Drafts;
  subject: string;
  include: readonly string[];
  reads: string[];
  /** Without it, the files are only written. */
  commit?: { message: string; settings: Settings };
}

/** Files, index and branch change together or not at all. Returns the commit, if there is one. */
export async function publish(
  workspace: Workspace,
  publication: Publication,
): Promise<string | null> {
  const { versions, drafts, subject, reads } = publication;
  const journal: Journal = { subject, parent: versions.head, files: [], reads };
  const folder = openJournal(workspace);
  try {
    journal.files = await saveOriginals(workspace, drafts.work, folder);
    saveJournal(workspace, journal);
    // Removals go first: on a disk that ignores case, a new name can be the old file.
    for (const [path, content] of [...drafts.work.writes].sort(
      ([, a], [, b]) => Number(!!a) - Number(!!b),
    )) {
      replaceFile(join(workspace.root, path), content);
      if (!content) pruneFolders(workspace.root, path);
    }
    const commit = await commitDrafts(workspace, publication, journal, folder);
    forgetReads(workspace, reads);
    closeJournal(workspace);
    return commit;
  } catch (error) {
    // If this fails too, the journal stays for the next command.
    await settleJournal(workspace, journal).catch(() => undefined);
    throw error;
  }
}

async function saveOriginals(
  workspace: Workspace,
  draft: Draft,
  folder: string,
): Promise<Journal['files']> {
  const files: Journal['files'] = [];
  for (const [path, content] of draft.writes) {
    const bytes = readIfThere(diskPath(workspace.root, path));
    await requireUnchanged(workspace, draft, path, bytes);
    const before = bytes && `${files.length}.before`;
    if (bytes && before) writeFileSync(join(folder, before), bytes);
    const mode = draft.base.files.get(path)?.mode ?? MODES.file;
    files.push({ path, mode, before, after: content && digest(content.bytes) });
  }
  return files;
}

async function requireUnchanged(
  workspace: Workspace,
  draft: Draft,
  path: string,
  bytes: Buffer | undefined,
): Promise<void> {
  const id = draft.seen.get(path) ?? draft.base.files.get(path)?.id;
  if (!bytes || (id !== undefined && isBlob(bytes, id, draft.base.snapshot))) return;
  if (id === undefined) {
    const respelt = draft.base.resolver.sameButForCase(path).some((old) => !draft.has(old));
    if (respelt || draft.writes.get(path)?.bytes.equals(bytes)) return;
    throw new VaultError(
      'exists',
      `${path} is already on disk, though git ignores it or it has just appeared. Move it away first.`,
    );
  }
  const repository = workspace.requireRepository();
  const [filtered] = await hashFiles(repository, [repository.location.prefix + path]);
  if (filtered !== id) throw new Overtaken(path);
}

async function commitDrafts(
  workspace: Workspace,
  publication: Publication,
  journal: Journal,
  scratch: string,
): Promise<string | null> {
  const { versions, drafts, subject } = publication;
  if (!publication.commit) return null;
  const repository = workspace.requireRepository();
  const { settings } = publication.commit;
  const updates = await storeBlobs(workspace, drafts.committed, publication, scratch);
  const staged =
    drafts.staged === drafts.committed
      ? new Map(updates)
      : await storeBlobs(workspace, drafts.staged, publication, scratch);

  const built =
    updates.size === 0
      ? undefined
      : await buildCommit(repository, {
          ...publication.commit,
          parent: versions.head,
          updates,
          scratch,
        });
  if (built?.restaged) {
    // A formatter in somebody's hook changed files and staged them; the real index must follow.
    const made = await commitEntries(repository, built.id);
    for (const path of updates.keys())
      if (made.get(path)?.id !== updates.get(path)?.id) staged.set(path, made.get(path));
  }
  const plain = (entry?: Entry): Entry | undefined => entry && { id: entry.id, mode: entry.mode };
  const index = [...staged].map(([path, after]) => ({
    path,
    after,
    before: plain(versions.staged.files.get(path)),
  }));
  journal.publishing = { commit: built?.id ?? '', index };
  saveJournal(workspace, journal);

  if ((await repository.head()) !== versions.head) throw new Overtaken('The branch');
  await updateIndex(repository, staged);
  await refreshIndex(repository);
  if (!built) return null;
  await moveHead(
    repository,
    { from: versions.head, to: built.id, reason: subject },
    settings,
  ).catch(async (error: unknown) => {
    throw (await repository.head()) === versions.head ? error : new Overtaken('The branch');
  });
  return built.id;
}

/** What is also on disk goes in as `git add` would take it, with line-end conversion and filters. */
async function storeBlobs(
  workspace: Workspace,
  draft: Draft,
  { include }: Publication,
  scratch: string,
): Promise<Map<string, Entry | undefined>> {
  const repository = workspace.requireRepository();
  const entries = new Map<string, Entry | undefined>();
  const onDisk: [path: string, mode: string, file: string][] = [];
  const apart: typeof onDisk = [];
  for (const path of new Set([...include, ...draft.writes.keys()])) {
    const mode = (draft.writes.has(path) ? draft.writes.get(path) : draft.base.files.get(path))
      ?.mode;
    const file = join(workspace.root, path);
    const bytes =
      mode === MODES.symlink ? readlinkSync(file, 'buffer') : draft.writes.get(path)?.bytes;
    if (mode === undefined) entries.set(path, undefined);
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
