import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../errors.js';
import type { HashAlgorithm, Repository } from '../git/repository.js';
import { Listing, type Entry } from '../git/listing.js';
import {
  blobId,
  hashFiles,
  indexEntries,
  indexVersion,
  MODES,
  unwatchedPaths,
  workStatus,
} from '../git/trees.js';
import { Rows } from '../git/rows.js';
import { LIMITS } from '../limits.js';
import type { Cache } from './cache.js';
import { isBlob } from './derived.js';
import { readStart, statOf } from './disk.js';
import { CACHE, isMarkdown } from './layout.js';
import { entryOf, isRegular, type Snapshot } from './snapshot.js';

export const NEVER_ENTERED = /(^|\/)(\.git|node_modules)\/$/;
/** Left out even before a .gitignore says so. */
const INSTALLED = /(^|\/)node_modules\//;

interface Tracked {
  files: Listing;
  /** Those whose edits git does not report. */
  unwatched?: string[];
}

/** The files on disk that git does not ignore. Only those that git reports as changed are read. */
export async function workTreeSnapshot(
  root: string,
  repository: Repository,
  index: () => Promise<Tracked>,
): Promise<Snapshot> {
  const { algorithm, prefix } = repository.location;
  const [{ changed, untracked }, { files: tracked, unwatched = [] }] = await Promise.all([
    workStatus(repository),
    index(),
  ]);
  for (const path of unwatched) if (statOf(join(root, path))) changed.push(path);
  const updates = new Map<string, Entry | undefined>();
  for (const path of [...changed, ...untracked.filter((one) => !INSTALLED.test(one))])
    updates.set(path, path.startsWith(CACHE) ? undefined : entryOnDisk(root, path, algorithm));
  // With core.autocrlf or a filter, different bytes on disk can be the same blob to git.
  const edited = changed.filter((path) => isRegular(updates.get(path)));
  const ids = await hashFiles(
    repository,
    edited.map((path) => prefix + path),
  ).catch(() => []);
  ids.forEach((id, place) => {
    const path = edited[place] ?? '';
    const before = tracked.get(path);
    updates.set(path, { id, mode: isRegular(before) ? before.mode : MODES.file });
  });
  const files = tracked.with(updates);
  const read: Snapshot['read'] = async (path, limit) => {
    const entry = entryOf({ files }, path);
    try {
      return readEntry(join(root, path), entry, limit);
    } catch (error) {
      // A sparse checkout leaves tracked files off the disk.
      if (systemCode(error) !== 'ENOENT') throw error;
      return repository.blobs.read(entry.id, limit);
    }
  };
  return { files, algorithm, nested: prefix !== '', read };
}

/** For a snapshot that is read while a write goes on: a page that has changed since is read from git. */
export function steadied(snapshot: Snapshot, repository: Repository): Snapshot {
  const read: Snapshot['read'] = async (path, limit) => {
    const [bytes, { id }] = [await snapshot.read(path, limit), entryOf(snapshot, path)];
    if (!isMarkdown(path) || bytes.length === limit || isBlob(bytes, id, snapshot)) return bytes;
    return repository.blobs.read(id, limit).catch(() => bytes);
  };
  return { ...snapshot, read };
}

/** git's index, which is listed again only once git has rewritten it. */
export async function cachedIndex(repository: Repository, cache: Cache): Promise<Tracked> {
  const versionNow = (): string => `${indexVersion(repository)}\n`;
  const [version, stored] = [versionNow(), cache.text('index')];
  if (stored?.startsWith(version)) {
    const rows = stored.indexOf('\n', version.length) + 1;
    const unwatched = JSON.parse(stored.slice(version.length, rows)) as string[];
    return { files: new Listing(new Rows(stored.slice(rows))), unwatched };
  }
  const [files, unwatched] = await Promise.all([
    indexEntries(repository),
    unwatchedPaths(repository),
  ]);
  if (versionNow() === version)
    cache.setText('index', `${version}${JSON.stringify(unwatched)}\n${files.rows.text}`);
  return { files, unwatched };
}

/** Every file below a folder, without asking git. Links are listed and never followed. */
export function folderSnapshot(root: string): Snapshot {
  const found = new Map<string, Entry>();
  const folders = [''];
  for (const folder of folders) {
    for (const name of namesIn(join(root, folder), folder === '')) {
      const path = folder + name;
      const entry = entryOnDisk(root, path, 'sha1');
      if (entry) found.set(path, entry);
      else if (`${path}/` !== CACHE && !NEVER_ENTERED.test(`${path}/`)) folders.push(`${path}/`);
    }
  }
  const files = Listing.EMPTY.with(found);
  const read: Snapshot['read'] = (path, limit) =>
    new Promise((resolve) => resolve(readEntry(join(root, path), entryOf({ files }, path), limit)));
  return { files, algorithm: 'sha1', read };
}

function namesIn(folder: string, required: boolean): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (required) throw error;
    return [];
  }
}

/** The id is worked out on first use, because most attachments never need one. */
function entryOnDisk(root: string, path: string, algorithm: HashAlgorithm): Entry | undefined {
  const file = join(root, path);
  const stats = statOf(file);
  if (!stats || !(stats.isFile() || stats.isSymbolicLink())) return undefined;
  const regular =
    stats.mode & 0o100 && process.platform !== 'win32' ? MODES.executable : MODES.file;
  let id: string | undefined;
  const entry: Entry = {
    mode: stats.isSymbolicLink() ? MODES.symlink : regular,
    get id() {
      try {
        if (stats.size <= LIMITS.sourceBytes) id ??= blobId(readEntry(file, entry), algorithm);
      } catch {
        // The failure is reported by whoever reads the file.
      }
      return (id ??= `unread-${stats.ino}-${stats.size}-${stats.mtimeMs}`);
    },
  };
  return entry;
}

function readEntry(file: string, { mode }: Entry, limit?: number): Buffer {
  return mode === MODES.symlink ? readlinkSync(file, 'buffer') : readStart(file, limit);
}
