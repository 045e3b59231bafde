import { diffArrays } from 'diff';
import type { Merged, Three } from './keyed.js';

interface Hunk {
  start: number;
  end: number;
  lines: string[];
}

/** A merge by lines in which, unlike in git's, changes may touch as long as they do not overlap. */
export function mergeTouching({ base, ours, theirs }: Three<string>): Promise<Merged> {
  const lines = linesOf(base);
  const hunks = [...hunksOf(lines, linesOf(ours)), ...hunksOf(lines, linesOf(theirs))].sort(
    (a, b) => a.start - b.start || a.end - b.end,
  );
  let text = '';
  let previous: Hunk = { start: 0, end: 0, lines: [] };
  for (const hunk of hunks) {
    if (JSON.stringify(hunk) === JSON.stringify(previous)) continue;
    if (hunk.start < previous.end) return Promise.resolve({ text: ours, conflict: true });
    text += lines.slice(previous.end, hunk.start).join('') + hunk.lines.join('');
    previous = hunk;
  }
  return Promise.resolve({ text: text + lines.slice(previous.end).join(''), conflict: false });
}

function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/([^\n])$/, '$1\n').split(/(?<=\n)/);
}

function hunksOf(base: string[], changed: string[]): Hunk[] {
  const hunks: Hunk[] = [];
  let at = 0;
  let open: Hunk | undefined;
  for (const { added, removed, value } of diffArrays(base, changed)) {
    if (!added && !removed) open = undefined;
    else if (!open) hunks.push((open = { start: at, end: at, lines: [] }));
    if (added && open) open.lines = open.lines.concat(value);
    else at += value.length;
    if (open) open.end = at;
  }
  // A removed paragraph may take the blank line on either side. Both sides must choose alike.
  hunks.forEach((hunk, place) => {
    const floor = hunks[place - 1]?.end ?? 0;
    while (
      hunk.lines.length === 0 &&
      hunk.start > floor &&
      base[hunk.start - 1] === base[hunk.end - 1]
    )
      [hunk.start, hunk.end] = [hunk.start - 1, hunk.end - 1];
  });
  return hunks;
}
