// The record that lets an interrupted write be finished or undone.
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { updateIndex } from '../git/commit.js';
import { checkOut } from '../git/merge.js';
import type { Repository } from '../git/repository.js';
import type { Entry } from '../git/listing.js';
import { commitEntries, indexEntries } from '../git/trees.js';
import { digest } from '../vault/cache.js';
import type { Workspace } from '../vault/workspace.js';
import { writeWhole } from '../vault/write-whole.js';
import { diskPath, pruneFolders, readIfThere, replaceFile, temporaryBeside } from './disk.js';
import { forgetReads } from './reads.js';

/** Two trees, between which git itself moves the files that nobody is editing. */
export interface Checkout {
  from: string;
  to: string;
}

export interface Journal {
  subject: string;
  parent?: string;
  /** `before` names the saved copy, and `after` is a digest. Either is absent when the file is. */
  files: { path: string; mode: string; before?: string; after?: string }[];
  /** Set once the commit exists, just before the index and the branch move. */
  publishing?: {
    commit: string;
    checkout?: Checkout;
    index: { path: string; before?: Entry; after?: Entry }[];
  };
  /** The entries of the read journal that the commit holds. */
  reads: string[];
}

function journalFolder(workspace: Workspace): string {
  return join(workspace.stateFolder, 'write');
}

export function journalFile(workspace: Workspace): string {
  return join(journalFolder(workspace), 'journal.json');
}

export function openJournal(workspace: Workspace): string {
  const folder = journalFolder(workspace);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function saveJournal(workspace: Workspace, journal: Journal): void {
  writeWhole(journalFile(workspace), JSON.stringify(journal));
}

export function closeJournal(workspace: Workspace): void {
  // The record goes first: saved copies without it are harmless, but not the other way round.
  rmSync(journalFile(workspace), { force: true });
  rmSync(journalFolder(workspace), { recursive: true, force: true, maxRetries: 5 });
}

export function readJournal(workspace: Workspace): Journal | undefined {
  const file = journalFile(workspace);
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Journal) : undefined;
}

/** Finishes a write whose commit landed, and undoes any other. Returns what to tell the user. */
export async function settleJournal(workspace: Workspace, journal: Journal): Promise<string> {
  const repository = workspace.requireRepository();
  const commit = journal.publishing?.commit;
  if (
    commit &&
    (await repository.ask(['merge-base', '--is-ancestor', commit, 'HEAD'])) !== undefined
  ) {
    forgetReads(workspace, journal.reads);
    closeJournal(workspace);
    return `Finished an interrupted write: "${journal.subject}" is committed.`;
  }
  const takenUp = await committedSince(repository, journal.parent);
  const kept = restoreFiles(
    workspace,
    journal.files.filter(({ path }) => !takenUp(path)),
  );
  if (journal.publishing) {
    const now = await indexEntries(repository);
    const ours = journal.publishing.index.filter(
      ({ path, before, after }) =>
        !takenUp(path) && now.get(path)?.id === after?.id && after?.id !== before?.id,
    );
    await updateIndex(repository, new Map(ours.map(({ path, before }) => [path, before])));
  }
  const checkout = journal.publishing?.checkout;
  // This changes nothing if the checkout never happened, and refuses to touch a file edited since.
  if (checkout && (await repository.head()) === journal.parent)
    await checkOut(repository, checkout.to, checkout.from).catch(() => undefined);
  closeJournal(workspace);
  const rest = kept.length > 0 ? ` Edited since, and left as they are: ${kept.join(', ')}.` : '';
  return `Undid an interrupted write: "${journal.subject}". Run it again if you still want it.${rest}`;
}

/** Somebody may have committed the half-written files by hand, and then they are theirs. */
async function committedSince(
  repository: Repository,
  parent: string | undefined,
): Promise<(path: string) => boolean> {
  const head = await repository.head();
  if (head === parent || head === undefined) return () => false;
  const now = await commitEntries(repository, head);
  const then = parent ? await commitEntries(repository, parent) : undefined;
  return (path) => now.get(path)?.id !== then?.get(path)?.id;
}

/** Returns the files that somebody has edited since, which are not touched. */
function restoreFiles(workspace: Workspace, files: Journal['files']): string[] {
  const edited: string[] = [];
  // New files go first, which makes room on a full disk.
  for (const { path, mode, before, after } of files.toSorted(
    (a, b) => Number(!!a.before) - Number(!!b.before),
  )) {
    const file = diskPath(workspace.root, path);
    rmSync(temporaryBeside(file), { force: true });
    const saved =
      before === undefined ? undefined : readFileSync(join(journalFolder(workspace), before));
    const bytes = readIfThere(file);
    const now = bytes && digest(bytes);
    if (now === after) replaceFile(file, saved && { bytes: saved, mode });
    else if (now !== (saved && digest(saved))) edited.push(path);
    if (!saved) pruneFolders(workspace.root, path);
  }
  return edited;
}
