import { distance } from 'fastest-levenshtein';
import { compareText, firstNotBefore, placesOf, Recent, remembered } from '../../collections.js';
import type { Part } from './matching.js';
import { COUNT_RANGE, STANDINGS, type Segment, type Standing } from './segment.js';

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

/** A segment may still have the terms of pages that are gone, and they must not crowd out others. */
function firstOf(terms: string[], most: number, test: (term: string) => boolean): string[] {
  const passing: string[] = [];
  for (const term of terms) if (test(term) && passing.push(term) === most) break;
  return passing;
}
