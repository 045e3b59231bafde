// Listing what a commit, the index and the work tree hold. Paths are relative to the vault.
import { createHash } from 'node:crypto';
import type { HashAlgorithm, Repository } from './repository.js';
import { records } from './run.js';

export const MODES = {
  file: '100644',
  executable: '100755',
  symlink: '120000',
  submodule: '160000',
} as const;

export interface Entry {
  readonly id: string;
  readonly mode: string;
}

export type Entries = Map<string, Entry>;

export function blobId(bytes: Buffer, algorithm: HashAlgorithm): string {
  return createHash(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

export async function commitEntries(repository: Repository, commit: string): Promise<Entries> {
  const output = await repository.run(['ls-tree', '-r', '-z', commit, ...repository.pathspec]);
  const entries: Entries = new Map();
  const skip = repository.location.prefix.length + 1;
  for (const record of records(output)) {
    const tab = record.indexOf('\t');
    const id = record.slice(record.indexOf(' ', 7) + 1, tab);
    entries.set(record.slice(tab + skip), { mode: record.slice(0, 6), id });
  }
  return entries;
}

/** Of a path in conflict, our side. */
export async function indexEntries(repository: Repository): Promise<Entries> {
  const output = await repository.run(['ls-files', '--stage', '-z', ...repository.pathspec]);
  const entries: Entries = new Map();
  const skip = repository.location.prefix.length + 1;
  for (const record of records(output)) {
    const tab = record.indexOf('\t');
    const path = record.slice(tab + skip);
    if (record[tab - 1] === '3' && entries.has(path)) continue;
    entries.set(path, { mode: record.slice(0, 6), id: record.slice(7, tab - 2) });
  }
  return entries;
}

export interface WorkStatus {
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
