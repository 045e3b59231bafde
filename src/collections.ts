export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

export function groupBy<K, V>(
  values: Iterable<V>,
  keyOf: (value: V, at: number) => K,
): Map<K, V[]> {
  let at = 0;
  const groups = new Map<K, V[]>();
  for (const value of values) addTo(groups, keyOf(value, at++), value);
  return groups;
}

/** How often each value occurs, the most frequent first. */
export function tally<V>(values: Iterable<V>): Map<V, number> {
  const counts = new Map<V, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return new Map([...counts].sort((a, b) => b[1] - a[1]));
}

export function remembered<K, V>(
  known: Pick<Map<K, V>, 'has' | 'get'> & { set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = known.get(key);
  if (value === undefined && !known.has(key)) known.set(key, (value = make()));
  return value as V;
}

const BATCH = 32;

/** Maps a batch at a time: enough to keep git's pipe full, without holding every file at once. */
export async function mapInBatches<T, R>(
  items: readonly T[],
  map: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += BATCH) {
    results.push(...(await Promise.all(items.slice(start, start + BATCH).map(map))));
  }
  return results;
}

/** Orders the same on every machine, whatever its locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Where `value` is, or would go, in a sorted list. */
export function firstNotBefore<T extends string | number>(sorted: ArrayLike<T>, value: T): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as T) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For a value that is rare among many. */
export function placesOf<T>(
  values: { indexOf(value: T, from: number): number },
  value: T,
): number[] {
  const places: number[] = [];
  for (let at = values.indexOf(value, 0); at >= 0; at = values.indexOf(value, at + 1))
    places.push(at);
  return places;
}

/** Answers the first few questions by searching, and builds a table only if they keep coming. */
export function searchThenTable<V>(
  search: (key: string) => V | undefined,
  tabulate: () => ReadonlyMap<string, V>,
  searches = 20,
): (key: string) => V | undefined {
  const found = new Map<string, V | undefined>();
  let table: ReadonlyMap<string, V> | undefined;
  return (key) => {
    if (table !== undefined || found.size >= searches) return (table ??= tabulate()).get(key);
    return remembered(found, key, () => search(key));
  };
}

/** Remembers what was used lately, so that a pass over a vault need not hold all of it. */
export class Recent<V> {
  private newer = new Map<string, V>();
  private older = new Map<string, V>();

  constructor(private readonly least = 2 * BATCH) {}

  get(key: string, make: () => V): V {
    let value = this.newer.get(key);
    if (value !== undefined) return value;
    value = this.older.get(key) ?? make();
    if (this.newer.size >= this.least)
      [this.older, this.newer] = [this.newer, new Map<string, V>()];
    this.newer.set(key, value);
    return value;
  }
}

/** As `Promise.all`, but even after a failure nothing is left running. */
export async function allEnded<const T extends readonly unknown[]>(
  work: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
