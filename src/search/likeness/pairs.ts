// Finding the few pairs worth comparing, among more items than could all be compared.

/** In a larger bucket, each item meets only this many of those that follow it. */
const MOST_NEIGHBOURS = 24;
const INDEX_RANGE = 2 ** 23;
const KEY_BITS = 0x3fffffff;

/** Numbers the terms, and counts the items that have each. */
export class Lexicon {
  readonly counts: number[] = [];
  private readonly ids = new Map<string, number>();

  /** The terms of one item, each once. */
  add(terms: readonly string[]): number[] {
    return terms.map((term) => {
      let id = this.ids.get(term);
      if (id === undefined) this.ids.set(term, (id = this.ids.size));
      this.counts[id] = (this.counts[id] ?? 0) + 1;
      return id;
    });
  }

  countOf(id: number): number {
    return this.counts[id] ?? 0;
  }
}

export function keyOf(ids: readonly number[]): number {
  return (
    ids.reduce(
      (sum, id) =>
        (sum + Math.imul(Math.imul(id + 1, 0x9e3779b1) ^ (id >>> 3), 0x85ebca6b + 2 * id)) | 0,
      0,
    ) & KEY_BITS
  );
}

/** One key for each two of the terms. */
export function pairKeys(ids: readonly number[]): number[] {
  return ids.flatMap((first, at) => ids.slice(at + 1).map((second) => keyOf([first, second])));
}

/** Calls `meet` for items that share a key, the lower first. Two that share several meet several times. */
export function eachPair(
  count: number,
  keysOf: (item: number) => readonly number[],
  meet: (a: number, b: number) => void,
): void {
  const entries: number[] = [];
  for (let item = 0; item < Math.min(count, INDEX_RANGE); item++)
    for (const key of new Set(keysOf(item))) entries.push(key * INDEX_RANGE + item);
  const sorted = new Float64Array(entries).sort();
  sorted.forEach((entry, at) => {
    const item = entry % INDEX_RANGE;
    for (
      let next = at + 1;
      next <= at + MOST_NEIGHBOURS && (sorted[next] ?? Infinity) < entry - item + INDEX_RANGE;
      next++
    )
      meet(item, (sorted[next] ?? 0) % INDEX_RANGE);
  });
}
