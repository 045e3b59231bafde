import { VaultError } from '../errors.js';
import type { HashAlgorithm, Repository } from '../git/repository.js';
import {
  announcedPaths,
  blobId,
  commitEntries,
  indexEntries,
  MODES,
  type Entry,
} from '../git/trees.js';

/** The vault's files at one moment: the work tree, the staged tree, a commit or a pending change. */
export interface Snapshot {
  readonly files: ReadonlyMap<string, Entry>;
  readonly algorithm: HashAlgorithm;
  /** The vault is a folder inside a larger repository. */
  readonly nested?: boolean;
  /** At most the first `limit` bytes. */
  read(path: string, limit?: number): Promise<Buffer>;
}

export function entryOf({ files }: Pick<Snapshot, 'files'>, path: string): Entry {
  const entry = files.get(path);
  if (entry) return entry;
  throw noFile(path);
}

function noFile(path: string): VaultError {
  return new VaultError('not_found', `There is no file ${path} in the vault.`);
}

export function isRegular(entry: Entry | undefined): entry is Entry {
  return entry?.mode === MODES.file || entry?.mode === MODES.executable;
}

export const EMPTY_SNAPSHOT: Snapshot = {
  files: new Map(),
  algorithm: 'sha1',
  read: (path) => Promise.reject(noFile(path)),
};

/** Without a commit, the empty snapshot that comes before the first. */
export async function commitSnapshot(
  repository: Repository,
  commit: string | undefined,
): Promise<Snapshot> {
  return storedSnapshot(repository, commit ? await commitEntries(repository, commit) : new Map());
}

/** What the next commit would hold. */
export async function stagedSnapshot(repository: Repository): Promise<Snapshot> {
  const files = await indexEntries(repository);
  const empty = blobId(Buffer.alloc(0), repository.location.algorithm);
  const suspect = [...files.keys()].some(
    (path) => files.get(path)?.id === empty && !path.endsWith('.gitkeep'),
  );
  if (suspect) for (const path of await announcedPaths(repository)) files.delete(path);
  return storedSnapshot(repository, files);
}

function storedSnapshot(repository: Repository, files: ReadonlyMap<string, Entry>): Snapshot {
  return {
    files,
    algorithm: repository.location.algorithm,
    nested: repository.location.prefix !== '',
    read: async (path, limit) => repository.blobs.read(entryOf({ files }, path).id, limit),
  };
}

export interface Content {
  bytes: Buffer;
  mode: string;
}

/** Pending content by path; undefined removes the file. */
export type Writes = ReadonlyMap<string, Content | undefined>;

export function withWrites(base: Snapshot, pending: Writes): Snapshot {
  const writes = new Map(pending);
  const files = new Map(base.files);
  for (const [path, content] of writes) {
    if (!content) files.delete(path);
    else files.set(path, { id: blobId(content.bytes, base.algorithm), mode: content.mode });
  }
  return {
    ...base,
    files,
    read: async (path, limit) => {
      entryOf({ files }, path);
      return writes.get(path)?.bytes.subarray(0, limit) ?? base.read(path, limit);
    },
  };
}
