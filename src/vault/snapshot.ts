import { join } from 'node:path';
import { remembered } from '../collections.js';
import { VaultError } from '../errors.js';
import type { HashAlgorithm, Repository } from '../git/repository.js';
import { Listing, type Entry } from '../git/listing.js';
import {
  announcedPaths,
  blobId,
  commitEntries,
  indexEntries,
  MODES,
  type Staging,
} from '../git/trees.js';

import { LONG_LOG_BYTES } from '../limits.js';
import { readStart, statOf } from './disk.js';
import { isLog } from './layout.js';

/** The vault's files at one moment: the work tree, the staged tree, a commit or a pending change. */
export interface Snapshot {
  readonly files: Listing;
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
  files: Listing.EMPTY,
  algorithm: 'sha1',
  read: (path) => Promise.reject(noFile(path)),
};

/** Without a commit, the empty snapshot that comes before the first. */
export async function commitSnapshot(
  repository: Repository,
  commit: string | undefined,
  staging?: Staging,
): Promise<Snapshot> {
  if (!commit) return storedSnapshot(repository, Listing.EMPTY);
  return storedSnapshot(
    repository,
    await (staging?.entriesOf(commit) ?? commitEntries(repository, commit)),
  );
}

/** What the next commit would hold. */
export async function stagedSnapshot(
  repository: Repository,
  index = indexEntries(repository),
): Promise<Snapshot> {
  const files = await index;
  const empty = blobId(Buffer.alloc(0), repository.location.algorithm);
  const suspect = new RegExp(String.raw`${empty} [^\0]*(?<!\.gitkeep)\0`).test(files.rows.text);
  const announced = suspect ? await announcedPaths(repository) : [];
  return storedSnapshot(
    repository,
    files.with(new Map(announced.map((path) => [path, undefined]))),
  );
}

function storedSnapshot(repository: Repository, files: Listing): Snapshot {
  return {
    files,
    algorithm: repository.location.algorithm,
    nested: repository.location.prefix !== '',
    async read(path, limit) {
      const { id } = entryOf({ files }, path);
      const copy = isLog(path) ? await longLogOnDisk(repository, path, id) : undefined;
      return copy?.subarray(0, limit) ?? repository.blobs.read(id, limit);
    },
  };
}

/**
 * Every stored version of a log is most likely the start of the file on disk. Reading that, and
 * proving it by its id, is many times quicker than having git unpack the blob.
 */
async function longLogOnDisk(
  repository: Repository,
  path: string,
  id: string,
): Promise<Buffer | undefined> {
  const { top, prefix, algorithm } = repository.location;
  const file = join(top, prefix, path);
  const stats = statOf(file);
  if (!stats?.isFile() || stats.size < LONG_LOG_BYTES) return undefined;
  const size = Number(await repository.ask(['cat-file', '-s', id]));
  try {
    const start = readStart(file, size);
    return idOfBytes(start, algorithm) === id ? start : undefined;
  } catch {
    return undefined;
  }
}

export interface Content {
  bytes: Buffer;
  mode: string;
}

/** Pending content by path; undefined removes the file. */
export type Writes = ReadonlyMap<string, Content | undefined>;

const contentIds = { sha1: new WeakMap<Buffer, string>(), sha256: new WeakMap<Buffer, string>() };

/** As `blobId`, but once for each buffer: a write asks many times, and a log can be large. */
export function idOfBytes(bytes: Buffer, algorithm: HashAlgorithm): string {
  return remembered(contentIds[algorithm], bytes, () => blobId(bytes, algorithm));
}

export function withWrites(base: Snapshot, pending: Writes): Snapshot {
  const writes = new Map(pending);
  const entryFor = (content?: Content): Entry | undefined =>
    content && { id: idOfBytes(content.bytes, base.algorithm), mode: content.mode };
  const files = base.files.with(new Map([...writes].map(([path, one]) => [path, entryFor(one)])));
  return {
    ...base,
    files,
    read: async (path, limit) => {
      entryOf({ files }, path);
      return writes.get(path)?.bytes.subarray(0, limit) ?? base.read(path, limit);
    },
  };
}
