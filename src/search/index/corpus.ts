import { distance } from 'fastest-levenshtein';
import { remembered } from '../../collections.js';
import type { View } from '../../vault/view.js';
import type { Collection } from '../sources.js';
import { COUNT_RANGE, DamagedIndex, STANDINGS, type Segment, type Standing } from './segment.js';
import { discardIndex, partsFor, type Part, type Upkeep } from './store.js';

export interface Indexed {
  /** Its place in `Corpus.pages`. */
  number: number;
  path: string;
  standing: Standing;
  length: number;
  segment: Segment;
  /** The number of its head within the segment. Its passages follow, up to `end`. */
  head: number;
  end: number;
}

export interface TermUse {
  /** The numbers of the pages that hold the term, and how often each does. */
  pages: number[];
  counts: number[];
  idf: number;
  postings: Map<Segment, Uint32Array>;
}

/** The pages of one view that a question is put to. */
export class Corpus {
  readonly pages: Indexed[] = [];
  readonly unreadable: string[] = [];
  readonly averageLength: { page: number; passage: number };
  private readonly numbers = new Map<Segment, Int32Array>();
  private readonly uses = new Map<string, TermUse>();

  constructor(parts: readonly Part[], withRecords: boolean) {
    let [length, passages] = [0, 0];
    for (const { segment, paths } of parts) {
      const numbers = new Int32Array(paths.length).fill(-1);
      this.numbers.set(segment, numbers);
      paths.forEach((path, at) => {
        const standing = STANDINGS[segment.standing[at] ?? 0] ?? 'active';
        if (path === undefined || (standing === 'record' && !withRecords)) return;
        if (standing === 'unreadable') this.unreadable.push(path);
        const head = segment.firstPassage[at] ?? 0;
        const end = segment.firstPassage[at + 1] ?? 0;
        const page = {
          number: this.pages.length,
          path,
          standing,
          length: segment.pageLength[at] ?? 0,
          segment,
          head,
          end,
        };
        numbers[at] = page.number;
        this.pages.push(page);
        length += page.length;
        passages += end - head - 1;
      });
    }
    this.averageLength = { page: length / this.pages.length || 1, passage: length / passages || 1 };
  }

  use(term: string): TermUse {
    if (this.uses.size > 2000) this.uses.clear();
    return remembered(this.uses, term, () => {
      const use: TermUse = { pages: [], counts: [], idf: 0, postings: new Map() };
      for (const [segment, numbers] of this.numbers) {
        const postings = segment.postings(term);
        use.postings.set(segment, postings);
        let last = -1;
        postings.forEach((posting) => {
          const page = numbers[segment.pageOf[posting >>> 8] ?? 0] ?? -1;
          if (page < 0) return;
          if (page === last)
            use.counts[use.counts.length - 1] = (use.counts.at(-1) ?? 0) + (posting % COUNT_RANGE);
          else {
            use.pages.push((last = page));
            use.counts.push(posting % COUNT_RANGE);
          }
        });
      }
      use.idf = inverseFrequency(this.pages.length, use.pages.length);
      return use;
    });
  }

  /** How often the term is in the page's head, and in each of its passages. */
  countsIn({ segment, head, end }: Indexed, term: string): number[] {
    const postings = this.use(term).postings.get(segment) ?? [];
    let [low, high] = [0, postings.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((postings[middle] ?? 0) < head * COUNT_RANGE) low = middle + 1;
      else high = middle;
    }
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
      ...new Set([...this.numbers.keys()].flatMap((segment) => segment.termsStarting(prefix))),
    ];
    const commonest = (terms: string[]): string[] =>
      terms
        .sort()
        .slice(0, 50)
        .filter((one) => this.use(one).pages.length > 0)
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

/** A damaged index is built again, and `use` is run once more. */
export async function withCorpus<T>(
  view: View,
  collections: readonly Collection[],
  upkeep: Upkeep,
  use: (corpus: Corpus) => Promise<T>,
): Promise<T> {
  const known = corpora.get(view) ?? new Map<string, Corpus>();
  corpora.set(view, known);
  for (let attempt = 1; ; attempt++) {
    try {
      let corpus = known.get(collections.join());
      if (!corpus) {
        const parts: Part[] = [];
        for (const collection of collections)
          parts.push(
            ...(await partsFor(view, collection, { ...upkeep, keep: upkeep.keep && attempt < 3 })),
          );
        known.set(
          collections.join(),
          (corpus = new Corpus(parts, collections.includes('records'))),
        );
      }
      return await use(corpus);
    } catch (error) {
      if (!(error instanceof DamagedIndex) || attempt > 3) throw error;
      known.clear();
      discardIndex(view.cache);
    }
  }
}
