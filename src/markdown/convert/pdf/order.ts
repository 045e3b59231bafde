import { type Line, shareBaseline } from './layout.js';

const FEWEST_COLUMN_LINES = 4;
const SHORTEST_PROSE = 25;

/**
 * Most programs draw text in reading order, which is then a better guide than any geometry.
 * Only two departures are clear enough to mend: columns drawn row by row, and blocks drawn out
 * of turn, such as a footer before its page.
 */
export function inReadingOrder(pieces: Line[]): Line[] {
  const gutter = crossedGutter(pieces);
  return gutter === undefined ? topToBottom(pieces) : byColumn(pieces, gutter);
}

/** Where prose on the left is followed, again and again, by prose level with it on the right. */
function crossedGutter(pieces: Line[]): number | undefined {
  const starts = pieces
    .filter((piece, index) => areColumns(pieces[index - 1], piece))
    .map(({ left }) => left)
    .sort((left, right) => left - right);
  const start = starts[0];
  if (start === undefined) return undefined;
  const aligned = starts.filter((left) => left - start < 20).length;
  return aligned >= Math.max(FEWEST_COLUMN_LINES, pieces.length / 6) ? start - 1 : undefined;
}

function areColumns(before: Line | undefined, after: Line): boolean {
  if (!before || !shareBaseline(before, after) || after.left < before.right) return false;
  const isProse = ({ text, face }: Line): boolean =>
    text.length >= SHORTEST_PROSE && face !== 'mono';
  const ratio = (before.right - before.left) / (after.right - after.left);
  return isProse(before) && isProse(after) && ratio > 0.7 && ratio < 1.4;
}

/** A line across the gutter, such as a title, ends the columns above it. */
function byColumn(pieces: Line[], gutter: number): Line[] {
  const bands: Line[][] = [];
  let left: Line[] = [];
  let right: Line[] = [];
  for (const piece of pieces) {
    if (piece.left >= gutter) right.push(piece);
    else if (piece.right <= gutter) left.push(piece);
    else {
      bands.push(left, inReadingOrder(right), [piece]);
      [left, right] = [[], []];
    }
  }
  return [...bands, left, inReadingOrder(right)].flat();
}

/** Sorts the stretches that run down the page, unless some stand side by side. */
function topToBottom(pieces: Line[]): Line[] {
  const runs: { top: number; bottom: number; lines: Line[] }[] = [];
  let previous: Line | undefined;
  for (const piece of pieces) {
    const run = runs.at(-1);
    const drop = (piece.y - (previous?.y ?? 0)) / piece.size;
    if (run && drop > -1 && drop < 2) {
      run.lines.push(piece);
      run.top = Math.min(run.top, piece.y - piece.size / 2);
      run.bottom = Math.max(run.bottom, piece.y);
    } else runs.push({ top: piece.y - piece.size / 2, bottom: piece.y, lines: [piece] });
    previous = piece;
  }
  runs.sort((upper, lower) => upper.top - lower.top);
  const overlap = runs.some((run, index) => run.top < (runs[index - 1]?.bottom ?? -Infinity));
  return overlap ? pieces : runs.flatMap(({ lines }) => lines);
}
