// The search engine, put to some of the pages.
import { withCorpus } from '../search/index/open-corpus.js';
import { passagesOf } from '../search/passages.js';
import { rankByKeyword, type Search } from '../search/ranking.js';
import { documentOf } from '../search/sources.js';
import { queryTerms } from '../search/tokenizer.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';

/** A longer text is known by its start. */
const MOST_TERMS = 60;
const STAND_IN_WEIGHT = 0.5;

export interface Similar {
  path: string;
  score: number;
  /** How much of the text's words one passage of the page holds, from 0 to 1. Rare words count for more. */
  coverage: number;
}

export interface Likeness {
  text: string;
  among: (path: string) => boolean;
  limit: number;
  /** Words that begin like one of the text's, or are a slip away from it, count too. */
  wide?: boolean;
}

/** Archived pages are left out. */
export function similarPages(
  workspace: Workspace,
  view: View,
  { text, among, limit, wide }: Likeness,
): Promise<Similar[]> {
  const own = queryTerms(text.slice(0, 20_000)).slice(0, MOST_TERMS);
  if (own.length === 0) return Promise.resolve([]);
  const upkeep = { keep: true, progress: workspace.progress('Indexing') };
  return withCorpus(view, ['pages'], upkeep, async (corpus) => {
    const others = wide ? own.flatMap((term) => corpus.standIns(term)) : [];
    const search: Search = {
      corpus,
      terms: new Map([
        ...others.map((term) => [term, STAND_IN_WEIGHT] as const),
        ...own.map((term) => [term, 1] as const),
      ]),
      admits: ({ path, standing }) => standing !== 'archived' && among(path),
      passagesOf: async (path) => passagesOf(await documentOf(view, path)),
      wanted: limit,
    };
    const weight = (terms: string[]): number =>
      terms.reduce((sum, term) => sum + corpus.use(term).idf, 0);
    return (await rankByKeyword(search)).hits.slice(0, limit).map(({ page, passage, score }) => {
      const held = own.filter((term) =>
        corpus
          .countsIn(page, term)
          .some((count, at) => count > 0 && (at === 0 || at === passage + 1)),
      );
      return {
        path: page.path,
        score: Number(score.toPrecision(4)),
        coverage: weight(held) / weight(own),
      };
    });
  });
}
