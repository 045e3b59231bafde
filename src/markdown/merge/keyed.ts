export interface Three<T> {
  base: T;
  ours: T;
  theirs: T;
}

export interface Merged {
  text: string;
  /** The text then holds conflict markers. */
  conflict: boolean;
}

/** git's own merge by lines, for what has no better rule. */
export type LineMerge = (texts: Three<string>) => Promise<Merged>;

export function mapThree<T, R>({ base, ours, theirs }: Three<T>, map: (value: T) => R): Three<R> {
  return { base: map(base), ours: map(ours), theirs: map(theirs) };
}

/** The result where at most one side changed. */
export function oneSided<T>({ base, ours, theirs }: Three<T>): { value: T } | undefined {
  if (ours === theirs || theirs === base) return { value: ours };
  return ours === base ? { value: theirs } : undefined;
}

export function conflictOver(ours = '', theirs = ''): Merged {
  return {
    text: `${'<'.repeat(7)} ours\n${ours}${'='.repeat(7)}\n${theirs}${'>'.repeat(7)} theirs\n`,
    conflict: true,
  };
}

export function joinMerged(parts: readonly Merged[]): Merged {
  return {
    text: parts.map(({ text }) => text).join(''),
    conflict: parts.some(({ conflict }) => conflict),
  };
}

/** Texts by key. A key that comes again is told apart by its count. */
export function keyed(items: Iterable<readonly [key: string, text: string]>): Map<string, string> {
  const map = new Map<string, string>();
  const counts = new Map<string, number>();
  for (const [key, text] of items) {
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    map.set(count === 0 ? key : `${key}\0${count}`, text);
  }
  return map;
}

/** Merges item by item, in our order. `both` settles an item that the two sides changed differently. */
export function mergeKeyed(
  sides: Three<ReadonlyMap<string, string>>,
  both: (texts: Three<string | undefined>, key: string) => Merged,
): Merged[] {
  return orderOf(sides).flatMap((key) => {
    const texts = mapThree(sides, (items) => items.get(key));
    const settled = oneSided(texts);
    if (!settled) return both(texts, key);
    return settled.value === undefined ? [] : { text: settled.value, conflict: false };
  });
}

/** Each of their items goes before the next one that we have too, and so after our own additions. */
function orderOf({ ours, theirs }: Three<ReadonlyMap<string, string>>): string[] {
  const before = new Map<string, string[]>();
  let waiting: string[] = [];
  for (const key of theirs.keys()) {
    if (!ours.has(key)) waiting.push(key);
    else {
      before.set(key, waiting);
      waiting = [];
    }
  }
  return [...[...ours.keys()].flatMap((key) => [...(before.get(key) ?? []), key]), ...waiting];
}
