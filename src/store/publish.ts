// The steps that touch the disk. The journal is written first, so each can be undone.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { allEnded } from '../collections.js';
import { VaultError } from '../errors.js';
import { buildCommit, moveHead, refreshIndex, updateIndex } from '../git/commit.js';
import { checkOut } from '../git/merge.js';
import type { Settings } from '../git/settings.js';
import type { Entry } from '../git/listing.js';
import { commitEntries, hashFiles, MODES } from '../git/trees.js';
import { LONG_LOG_BYTES } from '../limits.js';
import { digest } from '../vault/cache.js';
import { isBlob } from '../vault/derived.js';
import { isLog } from '../vault/layout.js';
import type { Workspace } from '../vault/workspace.js';
import { storeBlobs } from './blobs.js';
import { backdate, diskPath, holds, pruneFolders, readIfThere, replaceFile } from './disk.js';
import type { Draft } from './draft.js';
import type { HeadStart } from './head-start.js';
import { isOnlyOurs } from './hook-script.js';
import {
  closeJournal,
  openJournal,
  saveJournal,
  settleJournal,
  type Checkout,
  type Journal,
} from './journal.js';
import type { Confirmed } from './proposal.js';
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
  ahead?: HeadStart;
  confirm?: Confirmed['confirm'];
  /** A commit to make, or one that exists. Without either, the files are only written. */
  commit?: { settings: Settings } & ({ message: string } | { ready: string; checkout: Checkout });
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
      else if (isLog(path) && content.bytes.length > LONG_LOG_BYTES)
        backdate(join(workspace.root, path));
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
    const file = diskPath(workspace.root, path);
    const log = isLog(path) && draft.seen.has(path) && (await draft.base.snapshot.read(path));
    const bytes = log && holds(file, log) ? log : readIfThere(file);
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
  const { versions, drafts, subject, include, ahead, commit: how } = publication;
  if (!how) return null;
  const repository = workspace.requireRepository();
  const storing = storeBlobs(workspace, drafts.committed, include, scratch, ahead?.stored);
  const parents = versions.head ? [versions.head] : [];
  const built =
    'message' in how && drafts.committed.writes.size + include.length > 0
      ? await buildCommit(repository, {
          ...how,
          parents,
          updates: storing,
          scratch,
          prepared: ahead?.index,
          isIdle: (hook) => isOnlyOurs(repository, hook),
        })
      : undefined;
  const updates = await storing;
  const staged =
    drafts.staged === drafts.committed
      ? new Map(updates)
      : await storeBlobs(workspace, drafts.staged, include, scratch);
  const commit = 'ready' in how ? how.ready : built?.id;
  if (built?.restaged) {
    // A formatter in somebody's hook changed files and staged them; the real index must follow.
    const made = await commitEntries(repository, built.id);
    for (const [path, ours] of updates)
      if (made.get(path)?.id !== ours?.id) staged.set(path, made.get(path));
  }
  const plain = (entry?: Entry): Entry | undefined => entry && { id: entry.id, mode: entry.mode };
  const index = [...staged].map(([path, after]) => ({
    path,
    after,
    before: plain(versions.staged.files.get(path)),
  }));
  const checkout = 'ready' in how ? how.checkout : undefined;
  journal.publishing = { commit: commit ?? '', index, checkout };
  saveJournal(workspace, journal);

  const overtaken = async (): Promise<boolean> => (await repository.head()) !== versions.head;
  if (await overtaken()) throw new Overtaken('The branch');
  if (commit) await publication.confirm?.(commit);
  if (checkout) await checkOut(repository, checkout.from, checkout.to);
  await updateIndex(repository, staged);
  const move = commit && { from: versions.head, to: commit, reason: subject };
  try {
    await allEnded([refreshIndex(repository), move && moveHead(repository, move, how.settings)]);
  } catch (error) {
    throw (await overtaken()) ? new Overtaken('The branch') : error;
  }
  return commit ?? null;
}
