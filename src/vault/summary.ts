// What is worked out from every page is kept with the listing that it was worked out from. The
// next call, on any version of the vault, then redoes only the pages in which the two differ.
import { Listing, type Entry } from '../git/listing.js';
import { Rows } from '../git/rows.js';
import { digest } from './cache.js';
import type { View } from './view.js';

type Head = [rowsLength: number, updates: [path: string, entry: Entry | null][]];

/** Which files a summary is about. It may depend on the path, the mode and the config alone. */
export type Covers = (path: string, entry?: Entry) => boolean;

export interface Recalled {
  /** Undefined when none is kept. */
  content?: string;
  /** The covered paths that have come, gone or changed since. */
  changed: string[];
}

export function recallSummary(view: View, name: string, covers: Covers): Recalled {
  const stored = view.cache.text(fileFor(view, name));
  if (stored === undefined) return { changed: view.files.where(covers) };
  const start = stored.indexOf('\n') + 1;
  const [length, updates] = JSON.parse(stored.slice(0, start)) as Head;
  const then = new Listing(
    new Rows(stored.slice(start, start + length)),
    new Map(updates.map(([path, entry]) => [path, entry ?? undefined])),
  );
  const now = only(view.files, covers);
  const isCovered = (files: Listing, path: string): boolean =>
    files.has(path) && covers(path, files.get(path));
  return {
    content: stored.slice(start + length),
    changed: now
      .differingFrom(then, (a, b) => a.id === b.id && a.mode === b.mode)
      .filter((path) => isCovered(now, path) || isCovered(then, path)),
  };
}

export function keepSummary(view: View, name: string, covers: Covers, content: string): void {
  const { rows, updates } = only(view.files, covers);
  const head: Head = [rows.text.length, [...updates].map(([path, entry]) => [path, entry ?? null])];
  view.cache.setText(fileFor(view, name), `${JSON.stringify(head)}\n${rows.text}${content}`);
}

/** Spares the ids of untracked attachments, which take reading them to know. */
function only({ rows, updates }: Listing, covers: Covers): Listing {
  const kept = [...updates].map(
    ([path, entry]) => [path, entry && covers(path, entry) ? entry : undefined] as const,
  );
  return new Listing(rows, new Map(kept));
}

function fileFor({ policy: { managed, config } }: View, name: string): string {
  return `all-${name}-${digest(JSON.stringify([managed, config.ignore])).slice(0, 8)}`;
}
