import { createHash } from 'node:crypto';
import type { Shelf } from './cache.js';
import { entryOf } from './snapshot.js';
import type { View } from './view.js';

const HASHES: Shelf = { name: 'hashes', fanOut: 1 };

export function sourceHash(bytes: Buffer): string {
  return `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
}

/** The hashes that a stored source may have been recorded under, as git can change line ends. */
export async function hashesOf(view: View, path: string): Promise<string[]> {
  const { id } = entryOf(view, path);
  const known = view.cache.get(HASHES, id) as string[] | undefined;
  if (known) return known;
  const bytes = await view.snapshot.read(path);
  const pointer = /^version \S+git-lfs\S+\noid (sha256:\w+)/.exec(
    bytes.toString('latin1', 0, 200),
  )?.[1];
  const text = bytes.includes(0) ? undefined : bytes.toString('latin1').replaceAll('\r\n', '\n');
  const forms =
    text === undefined
      ? []
      : [text, text.replaceAll('\n', '\r\n')].map((form) => Buffer.from(form, 'latin1'));
  const hashes = pointer ? [pointer] : [...new Set([bytes, ...forms].map(sourceHash))];
  view.cache.set(HASHES, id, hashes);
  return hashes;
}
