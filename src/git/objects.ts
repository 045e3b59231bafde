// Everything that a repository has ever stored.
import { createHash } from 'node:crypto';
import type { Repository } from './repository.js';
import { records, start } from './run.js';

interface StoredVersion {
  path: string;
  id: string;
  /** The commit that brought it. */
  commit: string;
  /** For a commit's message, which is no blob. */
  text?: string;
}

export const MESSAGE = '(commit message)';

/** Each version of each file in the vault's folder, and each message, on every branch. Oldest first. */
export async function blobsInHistory(repository: Repository): Promise<StoredVersion[]> {
  const flags = [
    '--all',
    '--reverse',
    '--full-history',
    '-m',
    '--root',
    '--raw',
    '--no-abbrev',
    '--no-renames',
    '--no-show-signature',
  ];
  const output = await repository.run([
    'log',
    '-z',
    '--format=%H %B',
    ...flags,
    ...repository.pathspec,
  ]);
  const found = new Map<string, StoredVersion>();
  const fields = records(output);
  for (let at = 0, commit = ''; at < fields.length; at++) {
    const field = fields[at] ?? '';
    const [, mode, id = ''] = /^\n?:\d{6} (\d{6}) \w+ (\w+) /.exec(field) ?? [];
    if (mode === undefined) {
      commit = field.slice(0, field.indexOf(' '));
      const text = field.slice(commit.length + 1);
      found.set(commit, {
        path: MESSAGE,
        id: createHash('sha1').update(text).digest('hex'),
        commit,
        text,
      });
      continue;
    }
    const path = (fields[++at] ?? '').slice(repository.location.prefix.length);
    if (mode.startsWith('100') && !found.has(`${id} ${path}`))
      found.set(`${id} ${path}`, { path, id, commit });
  }
  return [...found.values()];
}

/** The objects, reachable or not, that hold one of these byte strings. */
export async function objectsHolding(
  repository: Repository,
  needles: readonly Buffer[],
): Promise<string[]> {
  const child = start(repository.place, 'git', [
    'cat-file',
    '--batch-all-objects',
    '--batch',
    '--unordered',
  ]);
  const ended = new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
  child.stdin.end();
  child.stderr.resume();
  const overlap = needles.reduce((most, { length }) => Math.max(most, length), 0);
  const holding = new Set<string>();
  let rest: Buffer = Buffer.alloc(0);
  // The end of the object so far, because a needle may lie across two chunks.
  let tail: Buffer = Buffer.alloc(0);
  let id = '';
  let left = 0;
  for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
    for (rest = Buffer.concat([rest, chunk]); rest.length > 0;) {
      if (left === 0) {
        const end = rest.indexOf(10);
        if (end < 0) break;
        const [name = '', , size] = rest.toString('latin1', 0, end).split(' ');
        id = name;
        // git ends each object with a line feed of its own.
        left = Number(size) + 1;
        tail = Buffer.alloc(0);
        rest = rest.subarray(end + 1);
      }
      const piece = rest.subarray(0, left);
      const window = Buffer.concat([tail, piece]);
      if (needles.some((needle) => window.includes(needle))) holding.add(id);
      left -= piece.length;
      tail = window.subarray(-overlap);
      rest = rest.subarray(piece.length);
    }
  }
  if ((await ended) !== 0) throw new Error('git could not list its objects.');
  return [...holding];
}
