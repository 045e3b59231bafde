import { groupBy } from '../../collections.js';
import { nameKey, plural } from '../../markdown/words.js';
import { scorePages } from '../../search/bm25.js';
import { withCorpus } from '../../search/index/open-corpus.js';
import { tokensOf } from '../../search/tokenizer.js';
import { idOf, inWikiOrMemory } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';
import { COMMON_TERMS } from './common-words.js';
import type { SourceDocument } from './document.js';

const MOST_PAGES = 10;
const KEYWORDS = 30;

export interface Affected {
  path: string;
  title: string;
  reason: string;
}

/** The pages that a source likely bears on: those it names, then those that share its subject. */
export function affectedPages(view: View, document: SourceDocument): Promise<Affected[]> {
  return withCorpus(view, ['pages'], { keep: true }, async (corpus) => {
    const all = corpus.pages.filter(
      ({ standing }) => standing === 'active' || standing === 'draft',
    );
    // Beside a wiki, other Markdown is a README or the like. Without one, it is the notes themselves.
    const own = all.filter(({ path }) => inWikiOrMemory(path));
    const pages = own.length * 3 >= all.length ? own : all;
    const keywords = document.keywords.slice(0, KEYWORDS);
    const scores = scorePages(corpus, new Map(keywords.map(({ term }) => [term, 1])));
    const best = pages.reduce((most, { number }) => Math.max(most, scores[number] ?? 0), 0) || 1;
    const mentions = mentionCounter(
      [...document.headings, ...document.sentences].map(({ text }) => text),
    );
    const known = await view.names();

    const found = pages.flatMap(
      (
        page,
      ): { path: string; weight: number; name?: string; count?: number; shared?: string[] }[] => {
        const { path, number } = page;
        const likeness = (scores[number] ?? 0) / best;
        const names = [...known.of(path), idOf(path).replaceAll('-', ' ')];
        const [name, count] = names
          .map((one) => [one, mentions(one)] as const)
          .sort((a, b) => b[1] - a[1])[0] ?? ['', 0];
        // One word, once, in a long text is chance.
        if (count > 1 || (count === 1 && (document.words <= 1500 || tokensOf(name).length > 1)))
          return [{ path, name, count, weight: 1 + Math.log(1 + count) + likeness }];
        if (likeness < 0.5) return [];
        const counts = keywords.map(({ term }) => corpus.countsIn(page, term));
        const inPassage = (at: number): string[] =>
          keywords
            .filter(
              (_, keyword) => (counts[keyword]?.[0] ?? 0) + (counts[keyword]?.[at + 1] ?? 0) > 0,
            )
            .map(({ word }) => word);
        const [shared = []] = Array.from({ length: page.end - page.head - 1 }, (_, at) =>
          inPassage(at),
        ).sort((a, b) => b.length - a.length);
        return shared.length >= Math.max(3, keywords.length / 4)
          ? [{ path, shared, weight: likeness }]
          : [];
      },
    );
    const chosen = found.sort((a, b) => b.weight - a.weight).slice(0, MOST_PAGES);
    return Promise.all(
      chosen.map(async ({ path, name, count = 0, shared = [] }) => {
        const page = await view.page(path);
        const written =
          [page.title, ...page.list('aliases')].find((one) => nameKey(one) === name) ?? name;
        const times = count > 1 ? ` ${plural(count, 'time')}` : '';
        return {
          path,
          title: page.title,
          reason: written
            ? `the source mentions "${written}"${times}`
            : `shares the words ${shared.slice(0, 6).join(', ')}`,
        };
      }),
    );
  });
}

/** Counts a name as a run of terms, so that plurals and letter case do not matter. */
function mentionCounter(texts: readonly string[]): (name: string) => number {
  const terms = texts.flatMap((text) => [...tokensOf(text).map(({ term }) => term), '']);
  const places = groupBy(terms.keys(), (index) => terms[index]);
  return (name) => {
    const tokens = tokensOf(name);
    if (
      tokens.every(
        ({ stop, term }) =>
          stop || (tokens.length === 1 && COMMON_TERMS.has(term)) || /^(.|\d+)$/.test(term),
      )
    )
      return 0;
    const starts = places.get(tokens[0]?.term) ?? [];
    return starts.filter((start) =>
      tokens.every(({ term }, offset) => terms[start + offset] === term),
    ).length;
  };
}
