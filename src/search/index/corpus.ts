import { distance } from 'fastest-levenshtein';
import { compareText, firstNotBefore, placesOf, Recent, remembered } from '../../collections.js';
import type { View } from '../../vault/view.js';
import type { Collection } from '../sources.js';
import type { Part } from './matching.js';
import { COUNT_RANGE, DamagedIndex, STANDINGS, type Segment, type Standing } from './segment.js';
import { discardIndex, partsFor, type Upkeep } from './store.js';

export interface Indexed {
  number: number;
  path: string;
  standing: Standing;
  segment: Segment;
  /** The number of its head within the segment. Its passages follow, up to `end`. */
  head: number;
  end: number;
}

interface TermUse {
  /** How many pages hold it. */
  count: number;
  idf: number;
}

/** A segment, whose pages are numbered from `first` on. */
interface Stretch {
  segment: Segment;
  first: number;
  /** Its pages that are not in the corpus, by their number in the segment. */
  absent: number[];
}

/** The standing of a page that is in a segment, but not in the corpus. */
export const ABSENT = 255;

/** The pages of one view that a question is put to. Only those that matter to it become objects. */
export class Corpus {
  readonly stretches: Stretch[] = [];
  /** By page number: a place in `STANDINGS`, or `ABSENT`. */
  readonly standings: Uint8Array;
  readonly count: number;
  readonly averageLength: { page: number; passage: number };
  private readonly made = new Map<number, Indexed>();
  private readonly uses = new Recent<TermUse>(1000);

  constructor(parts: readonly Part[], withRecords: boolean) {
    this.standings = new Uint8Array(parts.reduce((sum, { live }) => sum + live.length, 0));
    let [first, count, length, passages] = [0, 0, 0, 0];
    for (const { segment, live } of parts) {
      const { standing, pageLength, firstPassage } = segment;
      const records = withRecords ? [] : placesOf(standing, STANDINGS.indexOf('record'));
      const absent = [...new Set([...placesOf(live, 0), ...records])];
      this.stretches.push({ segment, first, absent });
      this.standings.set(standing, first);
      count += live.length - absent.length;
      length += segment.totalLength;
      passages += segment.length.length - live.length;
      for (const page of absent) {
        this.standings[first + page] = ABSENT;
        length -= pageLength[page] ?? 0;
        passages -= (firstPassage[page + 1] ?? 0) - (firstPassage[page] ?? 0) - 1;
      }
      first += live.length;
    }
    this.count = count;
    this.averageLength = { page: length / count || 1, passage: length / passages || 1 };
  }

  page(number: number): Indexed {
    return remembered(this.made, number, () => {
      const { segment, first } = this.stretches.findLast((one) => one.first <= number) as Stretch;
      const at = number - first;
      return {
        number,
        path: segment.paths[at] ?? '',
        standing: STANDINGS[segment.standing[at] ?? 0] ?? 'active',
        segment,
        head: segment.firstPassage[at] ?? 0,
        end: segment.firstPassage[at + 1] ?? 0,
      };
    });
  }

  /** All of them, in the order of their paths. */
  get pages(): Indexed[] {
    const numbers = [...this.standings.keys()].filter((one) => this.standings[one] !== ABSENT);
    return numbers.map((one) => this.page(one)).sort((a, b) => compareText(a.path, b.path));
  }

  get unreadable(): string[] {
    const numbers = placesOf(this.standings, STANDINGS.indexOf('unreadable'));
    return numbers.map((one) => this.page(one).path).sort();
  }

  use(term: string): TermUse {
    return this.uses.get(term, () => {
      let count = 0;
      for (const { segment, first, absent } of this.stretches) {
        const { pages } = segment.uses(term);
        const gone =
          absent.length * 16 < pages.length
            ? absent.filter((page) => pages[firstNotBefore(pages, page)] === page)
            : pages.filter((page) => this.standings[first + page] === ABSENT);
        count += pages.length - gone.length;
      }
      return { count, idf: inverseFrequency(this.count, count) };
    });
  }

  /** The numbers of the pages that hold the term. */
  holding(term: string): number[] {
    return this.stretches
      .flatMap(({ segment, first }) => Array.from(segment.uses(term).pages, (page) => first + page))
      .filter((number) => this.standings[number] !== ABSENT);
  }

  /** How often the term is in the page's head, and in each of its passages. */
  countsIn({ segment, head, end }: Indexed, term: string): number[] {
    const { postings } = segment.uses(term);
    let low = firstNotBefore(postings, head * COUNT_RANGE);
    const counts = new Array<number>(end - head).fill(0);
    for (
      let posting = postings[low];
      posting !== undefined && posting < end * COUNT_RANGE;
      posting = postings[++low]
    ) {
      counts[(posting >>> 8) - head] = posting % COUNT_RANGE;
    }
    return counts;
  }

  /** For a word that matches nothing: the terms that it begins, or else those a slip or two away. */
  standIns(term: string): string[] {
    if (!/^\p{L}{4,}$/u.test(term)) return [];
    const starting = (prefix: string): string[] => [
      ...new Set(this.stretches.flatMap(({ segment }) => segment.termsStarting(prefix))),
    ];
    const commonest = (terms: string[]): string[] =>
      firstOf(terms.sort(), 50, (one) => this.use(one).count > 0)
        .sort((a, b) => this.use(a).idf - this.use(b).idf)
        .slice(0, 3);
    const longer = commonest(starting(term));
    if (longer.length > 0 || term.length < 5) return longer;
    const letters = (word: string): string => word.split('').sort().join('');
    const isNear = (other: string): boolean => {
      const edits = Math.abs(other.length - term.length) > 2 ? 3 : distance(term, other);
      return edits === 1 || (edits === 2 && (term.length > 8 || letters(other) === letters(term)));
    };
    return commonest(starting(term.charAt(0)).filter(isNear));
  }
}

export function inverseFrequency(total: number, holding: number): number {
  return Math.log(1 + (total - holding + 0.5) / (holding + 0.5));
}

const corpora = new WeakMap<View, Map<string, Corpus>>();

const wholeParts = new WeakMap<View, Map<string, Promise<Part[]>>>();

/** All readers share one index of the whole vault, and a page that is hidden counts for nothing in it. */
async function shownParts(
  view: View,
  collection: Collection,
  upkeep: Upkeep,
  withRecords: boolean,
): Promise<Part[]> {
  const { screen, whole } = view;
  if (screen && withRecords) return partsFor(view, collection, { ...upkeep, keep: false });
  const known = remembered(wholeParts, whole, () => new Map<string, Promise<Part[]>>());
  const parts = await remembered(known, collection, () =>
    partsFor(whole, collection, upkeep),
  ).catch((error: unknown) => {
    known.clear();
    throw error;
  });
  if (!screen) return parts;
  const isShown = (path = ''): boolean => !screen.hidden.has(path) && !screen.abridged.has(path);
  return parts.map((part) => ({
    ...part,
    live: part.live.map((live, at) => Number(live && isShown(part.segment.paths[at]))),
  }));
}

/** A damaged index is built again, and `use` is run once more. */
export async function withCorpus<T>(
  view: View,
  collections: readonly Collection[],
  upkeep: Upkeep,
  use: (corpus: Corpus) => Promise<T>,
): Promise<T> {
  const known = remembered(corpora, view, () => new Map<string, Corpus>());
  const key = collections.join();
  const withRecords = collections.includes('records');
  for (let attempt = 1; ; attempt++) {
    try {
      let corpus = known.get(key);
      if (!corpus) {
        const own = { ...upkeep, keep: upkeep.keep && attempt < 3 };
        const parts: Part[] = [];
        for (const collection of collections)
          parts.push(...(await shownParts(view, collection, own, withRecords)));
        corpus = new Corpus(parts, withRecords);
        known.set(key, corpus);
      }
      return await use(corpus);
    } catch (error) {
      if (!(error instanceof DamagedIndex) || attempt > 3) throw error;
      known.clear();
      wholeParts.delete(view.whole);
      discardIndex(view.cache);
    }
  }
}

/** A segment may still have the terms of pages that are gone, and they must not crowd out others. */
function firstOf(terms: string[], most: number, test: (term: string) => boolean): string[] {
  const passing: string[] = [];
  for (const term of terms) if (test(term) && passing.push(term) === most) break;
  return passing;
}
