import { createHash } from 'node:crypto';
import { LineTable, type Position } from '../position.js';

/** A stretch of text that should not be there. */
export interface Stretch {
  /** Its kind, in words. */
  what: string;
  start: number;
  end: number;
}

/** What may be kept and shown of one: never the text itself. */
export interface Hazard extends Position {
  what: string;
  /** The same wherever this text stands. A person allows a false alarm by it. */
  id: string;
}

const MOST_IN_A_FILE = 1000;

export function hazardId(text: string, { start, end }: Stretch): string {
  const own = text.slice(start, end).replace(/\s+/g, ' ');
  return createHash('sha256').update(own).digest('hex').slice(0, 12);
}

export function hazardsOf(text: string, stretches: readonly Stretch[]): Hazard[] {
  if (stretches.length === 0) return [];
  const table = new LineTable(text);
  return stretches
    .slice(0, MOST_IN_A_FILE)
    .map((one) => ({ what: one.what, id: hazardId(text, one), ...table.position(one.start) }));
}

/** In order. Of two that overlap, the earlier is widened to hold both. */
export function apart(stretches: readonly Stretch[]): Stretch[] {
  const kept: Stretch[] = [];
  for (const one of stretches.toSorted((a, b) => a.start - b.start)) {
    const last = kept.at(-1);
    if (last && one.start < last.end) last.end = Math.max(last.end, one.end);
    else kept.push({ ...one });
  }
  return kept;
}

export function replaceStretches(
  text: string,
  stretches: readonly Stretch[],
  replacement: (stretch: Stretch) => string,
): string {
  const parts = stretches.map(
    (one, at) => text.slice(stretches[at - 1]?.end ?? 0, one.start) + replacement(one),
  );
  return parts.join('') + text.slice(stretches.at(-1)?.end ?? 0);
}
