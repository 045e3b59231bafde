// The journal's hash chain. Each committed line ends in a hash of itself and of the line before.
import { createHash } from 'node:crypto';
import { jsonLine } from '../markdown/json-lines.js';

/** Takes the place of text that was purged. */
export const ERASED = '(forgotten)';
export const JOURNAL_TRAILER = 'Journal';

export interface Link {
  /** The entry's number in its file, from 1. */
  n: number;
  hash: string;
}

export const START: Link = { n: 0, hash: '' };

export function hashOf(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);
}

type Chained = Link & { text?: unknown; said?: string };

/** A question's text counts through `said` alone, so that a purge can erase it and leave the chain whole. */
function hashAfter(previous: string, entry: Partial<Chained>): string {
  return hashOf(previous, { ...entry, text: undefined, hash: undefined });
}

const saidOf = (text: unknown): string | undefined =>
  text === undefined ? undefined : hashOf(text).slice(0, 8);

export function linkOf(line: string): Link | undefined {
  const { n, hash } = jsonLine<Link>(line) ?? {};
  return typeof n === 'number' && typeof hash === 'string' ? { n, hash } : undefined;
}

export function chained(
  entries: readonly { text?: string }[],
  start: Link,
): { lines: string[]; end: Link } {
  let end = start;
  const lines = entries.map((entry) => {
    const numbered = { ...entry, said: saidOf(entry.text), n: end.n + 1 };
    end = { n: numbered.n, hash: hashAfter(end.hash, numbered) };
    return JSON.stringify({ ...numbered, hash: end.hash });
  });
  return { lines, end };
}

export function follows(line: string, previous: Link): boolean {
  const entry = jsonLine<Chained>(line) ?? {};
  const erased = typeof entry.text === 'string' && entry.text.includes(ERASED);
  return (
    entry.hash === hashAfter(previous.hash, entry) && (erased || entry.said === saidOf(entry.text))
  );
}
