// Which of the pages in the segments are those of a view.
import { placesOf } from '../../collections.js';
import { keepSummary, recallSummary, type Covers } from '../../vault/summary.js';
import type { View } from '../../vault/view.js';
import type { Segment } from './segment.js';

export interface Part {
  name: string;
  segment: Segment;
  /** By page: 1 if it is in the view. No page is live in two parts. */
  live: Uint8Array;
}

export interface Match {
  found: Part[];
  /** The pages that no segment holds as they are now. */
  missing: string[];
  /** Nothing has changed since the match that was kept. */
  settled: boolean;
}

/** For each segment by name, the numbers of the pages that are not live. */
type Kept = Record<string, number[] | undefined>;

export function match(
  view: View,
  segments: ReadonlyMap<string, Segment>,
  name: string,
  covers: Covers,
): Match {
  const { content, changed } = recallSummary(view, name, covers);
  const kept = JSON.parse(content ?? '{}') as Kept;
  // Another process may have added a segment, or tidied one away.
  const usable = Object.keys(kept).sort().join() === [...segments.keys()].sort().join();
  const found = Array.from(segments, ([name, segment]): Part => {
    const live = new Uint8Array(segment.paths.length).fill(usable ? 1 : 0);
    for (const page of kept[name] ?? []) live[page] = 0;
    return { name, segment, live };
  }).sort((a, b) => b.live.length - a.live.length);

  const missing = (usable ? changed : view.files.where(covers)).filter((path) => {
    const entry = view.files.get(path);
    let wanted = entry && covers(path, entry) ? entry.id : undefined;
    for (const { segment, live } of found) {
      const page = segment.pageAt(path);
      if (page < 0) continue;
      live[page] = Number(segment.ids[page] === wanted);
      if (live[page]) wanted = undefined;
    }
    return wanted !== undefined;
  });
  return { found, missing, settled: usable && changed.length === 0 };
}

export function keepMatch(view: View, parts: readonly Part[], name: string, covers: Covers): void {
  const kept: Kept = Object.fromEntries(parts.map((part) => [part.name, placesOf(part.live, 0)]));
  keepSummary(view, name, covers, JSON.stringify(kept));
}

export function liveIn({ live }: Part): number {
  return live.length - placesOf(live, 0).length;
}
