// Listing what a commit, the index and the work tree hold. Paths are relative to the vault.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Listing, type Entry } from './listing.js';
import type { HashAlgorithm, Repository } from './repository.js';
import { Rows } from './rows.js';
import { records } from './run.js';

export const MODES = {
  file: '100644',
  executable: '100755',
  symlink: '120000',
  submodule: '160000',
} as const;

export function blobId(bytes: Buffer, algorithm: HashAlgorithm): string {
  return createHash(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

export async function commitEntries(repository: Repository, commit: string): Promise<Listing> {
  const output = await repository.run(['ls-tree', '-r', '-z', commit, ...repository.pathspec]);
  const head = String.raw`(\d{6}) \w+ (\w+)\t[^]{${repository.location.prefix.length}}([^\0]*\0)`;
  return new Listing(Rows.listed(output.replace(new RegExp(head, 'gy'), '$1 $2 0\t$3')));
}

/** Of a path in conflict, our side. */
export async function indexEntries(repository: Repository): Promise<Listing> {
  const { prefix } = repository.location;
  const args = ['ls-files', '--stage', '-z'];
  return new Listing(Rows.listed(await repository.run(prefix ? ['-C', prefix, ...args] : args)));
}

export interface Staging {
  index: Promise<Listing>;
  /** As `commitEntries`, but from the few entries in which the commit differs from the index. */
  entriesOf(commit: string): Promise<Listing>;
}

export function readStaging(repository: Repository): Staging {
  const { prefix } = repository.location;
  const version = indexVersion(repository);
  const index = indexEntries(repository);
  const flags = ['--cached', '--raw', '-z', '--no-renames', '--ignore-submodules=none'];
  const entriesOf = async (commit: string): Promise<Listing> => {
    const [staged, output] = await Promise.all([
      index,
      repository.run(['diff-index', ...flags, commit, '--', ...(prefix ? [prefix] : [])]),
    ]);
    const fields = records(output);
    const updates = new Map<string, Entry | undefined>();
    for (let at = 0; at < fields.length; at += 2) {
      const [mode = '', , id = '', , status] = (fields[at] ?? '').slice(1).split(' ');
      if (status === 'U') return commitEntries(repository, commit);
      const path = (fields[at + 1] ?? '').slice(prefix.length);
      updates.set(path, status === 'A' ? undefined : { mode, id });
    }
    return indexVersion(repository) === version
      ? staged.with(updates)
      : commitEntries(repository, commit);
  };
  return { index, entriesOf };
}

/** Changes whenever git rewrites the index, which ends in its own checksum unless that is turned off. */
export function indexVersion({ location }: Repository): string {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(location.indexFile, 'r');
    const { ino, size, mtimeMs, ctimeMs } = fstatSync(descriptor);
    const end = Buffer.alloc(20);
    readSync(descriptor, end, 0, end.length, Math.max(0, size - end.length));
    return JSON.stringify([location.prefix, ino, size, mtimeMs, ctimeMs, end.toString('hex')]);
  } catch {
    return 'none';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

interface WorkStatus {
  /** Tracked paths whose file may differ from the index, or is gone. */
  changed: string[];
  untracked: string[];
}

export async function workStatus(repository: Repository): Promise<WorkStatus> {
  const args = ['status', '--porcelain', '-z', '--untracked-files=all', '--no-renames'];
  const output = await repository.run([...args, '--ignore-submodules=all', ...repository.pathspec]);
  const status: WorkStatus = { changed: [], untracked: [] };
  for (const record of records(output)) {
    const path = record.slice(3 + repository.location.prefix.length);
    if (record.startsWith('??')) status.untracked.push(path);
    else if (record[1] !== ' ') status.changed.push(path);
  }
  return status;
}

/** Paths that git was told not to look at: `--assume-unchanged` and `--skip-worktree`. */
export async function unwatchedPaths(repository: Repository): Promise<string[]> {
  const output = await repository.run(['ls-files', '-v', '-z', ...repository.pathspec]);
  const marked = `\0${output}`.match(/\0[hsS] [^\0]*/g) ?? [];
  return marked.map((record) => record.slice(3 + repository.location.prefix.length));
}

/** Paths marked by `git add -N`, which the index lists as empty files. */
export async function announcedPaths(repository: Repository): Promise<string[]> {
  const args = ['diff-files', '--name-only', '--relative=' + repository.location.prefix, '-z'];
  return records(await repository.run([...args, '--diff-filter=A', ...repository.pathspec]));
}

/** The ids that `git add` would give these files: line-end conversion and filters apply. */
export async function hashFiles(
  repository: Repository,
  paths: readonly string[],
  flags: readonly string[] = [],
): Promise<string[]> {
  if (paths.length === 0) return [];
  const quoted = paths.map(
    (path) =>
      `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"\n`,
  );
  const args = ['hash-object', ...flags, '--stdin-paths'];
  return (await repository.run(args, { input: quoted.join('') })).trim().split('\n');
}
