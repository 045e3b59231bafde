import MiniSearch, { type AsPlainObject } from 'minisearch';
import { inverseFrequency, type Corpus, type Indexed } from './index/corpus.js';

export const BM25 = { k: 1.5, b: 0.75, d: 0 };

/** Terms with their weights. */
export type Terms = ReadonlyMap<string, number>;

export function saturated(count: number, relativeLength: number): number {
  return (count * (BM25.k + 1)) / (count + BM25.k * (1 - BM25.b + BM25.b * relativeLength));
}

/** Every page as one document, by page number. This pass touches every posting, so it uses plain arrays. */
export function scorePages(corpus: Corpus, terms: Terms): Float64Array {
  const scores = new Float64Array(corpus.standings.length);
  const { k, b } = BM25;
  // This is `saturated`, with all that is the same for every page taken out of the loop.
  const [base, perWord] = [k * (1 - b), (k * b) / corpus.averageLength.page];
  for (const [term, weight] of terms) {
    const factor = weight * corpus.use(term).idf * (k + 1);
    for (const { segment, first } of corpus.stretches) {
      const { pages, counts } = segment.uses(term);
      const { pageLength } = segment;
      for (let at = 0; at < pages.length; at++) {
        const page = pages[at] as number;
        const count = counts[at] as number;
        (scores[first + page] as number) +=
          (factor * count) / (count + base + perWord * (pageLength[page] as number));
      }
    }
  }
  return scores;
}

/**
 * Each passage of the leading pages, with its page's title counting towards it. MiniSearch is
 * given just these passages and terms, and a boost that restores each term's rarity in the vault.
 */
export function scorePassages(corpus: Corpus, pages: readonly Indexed[], terms: Terms): number[][] {
  const scores = pages.map(({ head, end }) => new Array<number>(end - head - 1).fill(0));
  const places: [page: number, passage: number][] = [];
  const starts = scores.map((own, page) => {
    const start = places.length;
    for (let passage = 0; passage < own.length; passage++) places.push([page, passage]);
    return start;
  });
  const stored = {
    documentIds: {} as Record<number, number>,
    fieldLength: {} as Record<number, number[]>,
  };
  const boosts = new Map<string, number>();
  const counted = pages.map((page) => [...terms.keys()].map((term) => corpus.countsIn(page, term)));
  // The title alone makes no passage the answer, except the opening one when no other has a word.
  const worded = counted.map((byTerm, at) => {
    const own = (scores[at] ?? []).map((_, passage) =>
      byTerm.some((counts) => counts[passage + 1]),
    );
    return own.includes(true) ? own : [true];
  });
  const index = [...terms].map(([term, weight], place): AsPlainObject['index'][number] => {
    const postings: Record<number, number> = {};
    let holding = 0;
    pages.forEach((page, at) => {
      const counts = counted[at]?.[place] ?? [];
      const inHead = counts[0] ?? 0;
      worded[at]?.forEach((hasWord, passage) => {
        const count = counts[passage + 1] ?? 0;
        if (count + inHead === 0 || !hasWord) return;
        const id = (starts[at] ?? 0) + passage;
        postings[id] = count + inHead;
        stored.documentIds[id] = id;
        // A scrap of a passage is no better for being short.
        stored.fieldLength[id] ??= [
          Math.max(
            (page.segment.length[page.head + passage + 1] ?? 0) +
              (page.segment.length[page.head] ?? 0),
            corpus.averageLength.passage / 2,
          ),
        ];
        holding++;
      });
    });
    boosts.set(term, (weight * corpus.use(term).idf) / inverseFrequency(places.length, holding));
    return [term, { 0: postings }];
  });
  const shape = {
    documentCount: places.length,
    nextId: places.length,
    fieldIds: { text: 0 },
    averageFieldLength: [corpus.averageLength.passage],
  };
  const options = {
    fields: ['text'],
    tokenize: (text: string) => text.split('\0'),
    processTerm: (term: string) => term,
  };
  const engine = MiniSearch.loadJS(
    { ...shape, ...stored, index, storedFields: {}, serializationVersion: 2 },
    options,
  );
  for (const { id, score, queryTerms } of engine.search([...terms.keys()].join('\0'), {
    bm25: BM25,
    boostTerm: (term) => boosts.get(term) ?? 0,
  })) {
    const [page = 0, passage = 0] = places[id as number] ?? [];
    // MiniSearch multiplies by the number of terms matched, which buries a rare, telling one.
    (scores[page] ?? [])[passage] = score / queryTerms.length;
  }
  return scores;
}
