// A list of words for each page, such as its names. The table is searched as text, and only the
// rows that matter are parsed.
import { addTo, mapInBatches, searchThenTable } from '../collections.js';
import type { Derivation } from './derived.js';
import { entryOf } from './snapshot.js';
import { keepSummary, recallSummary, type Covers } from './summary.js';
import type { View } from './view.js';

/** Up to this many changed pages, looking them up costs less than storing the table again. */
const MOST_CHANGED = 24;

type Row<Words> = [path: string, words: Words];

export class WordTable<Words extends readonly string[] = readonly string[]> {
  /** May be undefined for a page without words. */
  readonly of = searchThenTable(
    (path) => this.rowsWith(path).find(([own]) => own === path)?.[1],
    () => new Map(this.rows),
  );

  private readonly rowsHolding = searchThenTable(
    (word) => this.rowsWith(word).filter(([, words]) => words.includes(word)),
    () => this.tabulate(),
  );

  private knownRows?: Row<Words>[];

  /** `text` has a line of JSON and a comma for each row. What `changed` says of a path overrules it. */
  constructor(
    private readonly text: string,
    private readonly changed: ReadonlyMap<string, Words | undefined>,
  ) {}

  /** The pages that have this word, in order. `test` can ask more of their words. */
  holding(word: string, test: (words: Words) => boolean = () => true): string[] {
    return (this.rowsHolding(word) ?? []).filter((row) => test(row[1])).map((row) => row[0]);
  }

  /** All of them, in the order of their paths. */
  get rows(): readonly Row<Words>[] {
    return (this.knownRows ??= this.withChanges(this.text.slice(0, -2)));
  }

  /** The rows that may hold this as a path or a word. */
  private rowsWith(text: string): Row<Words>[] {
    // With its opening quote, the search would stop at every word.
    const json = JSON.stringify(text).slice(1);
    const lines: string[] = [];
    for (let at = this.text.indexOf(json); at >= 0; at = this.text.indexOf(json, at)) {
      const start = this.text.lastIndexOf('\n', at) + 1;
      at = this.text.indexOf('\n', at);
      lines.push(this.text.slice(start, at));
    }
    return this.withChanges(lines.join('').slice(0, -1));
  }

  private withChanges(lines: string): Row<Words>[] {
    const stored = JSON.parse(`[${lines}]`) as Row<Words>[];
    const rows = stored.filter((row) => !this.changed.has(row[0]));
    this.changed.forEach((words, path) => words && rows.push([path, words]));
    return rows.sort((a, b) => (a[0] < b[0] ? -1 : 1));
  }

  private tabulate(): Map<string, Row<Words>[]> {
    const holding = new Map<string, Row<Words>[]>();
    for (const row of this.rows) {
      for (const word of row[1]) if (holding.get(word)?.at(-1) !== row) addTo(holding, word, row);
    }
    return holding;
  }
}

/** Of these files alone. */
export async function wordsOfSome<Words extends readonly string[]>(
  view: View,
  derivation: Derivation<Words>,
  paths: readonly string[],
): Promise<WordTable<Words>> {
  const words = await mapInBatches(paths, (path) => view.derive(path, derivation));
  return new WordTable('', new Map(paths.map((path, at) => [path, words[at]])));
}

export async function wordsOfAll<Words extends readonly string[]>(
  view: View,
  derivation: Derivation<Words>,
  within: (path: string) => boolean = () => true,
): Promise<WordTable<Words>> {
  const covers: Covers = (path, entry) => view.isPage(path, entry) && within(path);
  const { content = '', changed } = recallSummary(view, derivation.name, covers);
  const words = await mapInBatches(changed, async (path) =>
    covers(path, view.files.get(path)) ? view.derive(path, derivation) : undefined,
  );
  const table = new WordTable(content, new Map(changed.map((path, at) => [path, words[at]])));
  // The cache refuses what was read from a file that had changed again, or could not be read.
  const isSure = (path: string): boolean =>
    !view.isPage(path) || view.cache.has(derivation, entryOf(view, path).id);
  if (changed.length <= MOST_CHANGED || !changed.every(isSure)) return table;
  const text = table.rows
    .filter((row) => row[1].length > 0)
    .map((row) => `${JSON.stringify(row)},\n`)
    .join('');
  keepSummary(view, derivation.name, covers, text);
  return new WordTable(text, new Map());
}
