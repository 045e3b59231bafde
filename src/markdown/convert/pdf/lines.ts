import { joinsWithoutSpace, normalise } from './characters.js';
import { commonest, lengthOf, type Line, shareBaseline, totalLength } from './layout.js';
import { inReadingOrder } from './order.js';

// Both as shares of the font size.
const WORD_GAP = 0.13;
const COLUMN_GAP = 1;

/** Joins fragments, given in the order they were drawn, into lines in reading order. */
export function toLines(fragments: readonly Line[]): Line[] {
  const drawn = fragments.filter((fragment, index) => !repeats(fragment, fragments[index - 1]));
  // Lines are kept apart at wide gaps until it is known whether those are gutters.
  const pieces = inReadingOrder(group(drawn, COLUMN_GAP).map(join));
  return group(pieces, Infinity)
    .map(join)
    .map((line) => ({ ...line, text: normalise(line.text) }))
    .filter(({ text }) => text !== '');
}

/** Bold and shadows are faked by drawing the same text twice. */
function repeats(fragment: Line, previous: Line | undefined): boolean {
  if (previous?.text !== fragment.text) return false;
  return Math.hypot(fragment.left - previous.left, fragment.y - previous.y) < fragment.size * 0.1;
}

function group(fragments: readonly Line[], widestGap: number): [Line, ...Line[]][] {
  const groups: [Line, ...Line[]][] = [];
  for (const fragment of fragments) {
    const current = groups.at(-1);
    const last = current?.at(-1);
    const isLevel = current && last && [current[0], last].some((it) => shareBaseline(it, fragment));
    if (isLevel && gapBetween(last, fragment) < widestGap) current.push(fragment);
    else groups.push([fragment]);
  }
  return groups;
}

/** Measured on either side, for text that runs from right to left. */
function gapBetween(before: Line, after: Line): number {
  const gap = Math.max(after.left - before.right, before.left - after.right);
  return gap / Math.max(before.size, after.size);
}

function join(fragments: [Line, ...Line[]]): Line {
  const line = { ...fragments[0], text: '' };
  fragments.forEach((fragment, index) => {
    const previous = fragments[index - 1];
    line.text += (previous && isSpaced(previous, fragment) ? ' ' : '') + fragment.text;
    line.left = Math.min(line.left, fragment.left);
    line.right = Math.max(line.right, fragment.right);
  });
  line.size = commonest(fragments, ({ size }) => size, lengthOf) ?? line.size;
  line.y = fragments.find(({ size }) => size === line.size)?.y ?? line.y;
  // A bold phrase that opens a sentence does not make its line a heading.
  const face = commonest(fragments, (fragment) => fragment.face, lengthOf) ?? 'plain';
  const share = totalLength(fragments.filter((it) => it.face === face)) / totalLength(fragments);
  return { ...line, face: share > 0.9 ? face : 'plain' };
}

function isSpaced(before: Line, after: Line): boolean {
  return gapBetween(before, after) > (joinsWithoutSpace(before.text, after.text) ? 0.6 : WORD_GAP);
}
