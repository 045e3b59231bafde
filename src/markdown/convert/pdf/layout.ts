export type Face = 'plain' | 'bold' | 'mono';

/** A run of text on one baseline, from a word to a whole line. `y` grows down the page. */
export interface Line {
  text: string;
  left: number;
  right: number;
  y: number;
  size: number;
  face: Face;
}

export interface Page {
  height: number;
  lines: Line[];
  /** Text at an angle to the rest, such as a stamp or the label of an axis. */
  turned: Line[];
}

const LARGEST_USUAL_BODY = 14;

/** The value with the greatest total weight. */
export function commonest<Item, Value>(
  items: readonly Item[],
  valueOf: (item: Item) => Value,
  weightOf: (item: Item) => number = () => 1,
): Value | undefined {
  const weights = new Map<Value, number>();
  for (const item of items) {
    const value = valueOf(item);
    weights.set(value, (weights.get(value) ?? 0) + weightOf(item));
  }
  return [...weights].sort((left, right) => right[1] - left[1])[0]?.[0];
}

export function lengthOf({ text }: Line): number {
  return text.length;
}

export function totalLength(lines: readonly Line[]): number {
  return lines.reduce((sum, line) => sum + lengthOf(line), 0);
}

/** The size of running text. A short document may have more of its letters in headings. */
export function bodySize(lines: readonly Line[]): number {
  const usual = lines.filter(({ size }) => size <= LARGEST_USUAL_BODY);
  const body = totalLength(usual) >= totalLength(lines) * 0.15 ? usual : lines;
  // Listings are often set smaller than the prose, and may outweigh it.
  const weight = (line: Line): number => lengthOf(line) / (line.face === 'mono' ? 10 : 1);
  return commonest(body, ({ size }) => size, weight) ?? 0;
}

/** Loose enough to take in superscripts and subscripts. */
export function shareBaseline(left: Line, right: Line): boolean {
  return Math.abs(left.y - right.y) < Math.max(left.size, right.size) * 0.55;
}
