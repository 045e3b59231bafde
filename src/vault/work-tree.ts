import {
  closeSync,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  type Stats,
} from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../errors.js';
import type { HashAlgorithm, Repository } from '../git/repository.js';
import {
  blobId,
  hashFiles,
  indexEntries,
  MODES,
  workStatus,
  type Entries,
  type Entry,
} from '../git/trees.js';
import { LIMITS } from '../limits.js';
import { CACHE } from './layout.js';
import { entryOf, isRegular, type Snapshot } from './snapshot.js';

const NEVER_ENTERED = /(^|\/)(\.git|node_modules)\/$/;

/** The files on disk that git does not ignore. Only those that git reports as changed are read. */
export async function workTreeSnapshot(root: string, repository: Repository): Promise<Snapshot> {
  const { algorithm, prefix } = repository.location;
  const [files, { changed, untracked }] = await Promise.all([
    indexEntries(repository),
    workStatus(repository),
  ]);
  const tracked = new Map(changed.map((path) => [path, files.get(path)]));
  for (const path of [...changed, ...untracked]) {
    const entry = path.startsWith(CACHE) ? undefined : entryOnDisk(root, path, algorithm);
    if (entry) files.set(path, entry);
    else files.delete(path);
  }
  // With core.autocrlf or a filter, different bytes on disk can be the same blob to git.
  const edited = changed.filter((path) => isRegular(files.get(path)));
  const ids = await hashFiles(
    repository,
    edited.map((path) => prefix + path),
  ).catch(() => []);
  ids.forEach((id, index) => {
    const path = edited[index] ?? '';
    const before = tracked.get(path);
    files.set(path, { id, mode: isRegular(before) ? before.mode : MODES.file });
  });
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

/** Every file below a folder, without asking git. Links are listed and never followed. */
export function folderSnapshot(root: string): Snapshot {
  const files: Entries = new Map();
  const folders = [''];
  for (const folder of folders) {
    for (const name of namesIn(join(root, folder), folder === '')) {
      const path = folder + name;
      const entry = entryOnDisk(root, path, 'sha1');
      if (entry) files.set(path, entry);
      else if (`${path}/` !== CACHE && !NEVER_ENTERED.test(`${path}/`)) folders.push(`${path}/`);
    }
  }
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

export function statOf(file: string): Stats | undefined {
  try {
    return lstatSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function readEntry(file: string, { mode }: Entry, limit = Infinity): Buffer {
  if (mode === MODES.symlink) return readlinkSync(file, 'buffer');
  const descriptor = openSync(file, 'r');
  try {
    if (fstatSync(descriptor).size <= limit) return readFileSync(descriptor);
    const head = Buffer.allocUnsafe(limit);
    return head.subarray(0, readSync(descriptor, head, 0, limit, 0));
  } finally {
    closeSync(descriptor);
  }
}
