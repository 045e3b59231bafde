import { groupBy } from '../../collections.js';
import { plural } from '../../markdown/words.js';
import { isSearchable, rank } from '../../search/ranking.js';
import { tokensOf } from '../../search/tokenizer.js';
import { idOf, inWikiOrMemory } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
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
export async function affectedPages(view: View, document: SourceDocument): Promise<Affected[]> {
  const all = (await view.pages()).filter((page) => isSearchable(view, page) && !page.retired);
  // Beside a wiki, other Markdown is a README or the like. Without one, it is the notes themselves.
  const own = all.filter(({ path }) => inWikiOrMemory(path));
  const pages = own.length * 3 >= all.length ? own : all;
  const keywords = document.keywords.slice(0, KEYWORDS);
  const hits =
    keywords.length > 0
      ? await rank(
          view,
          pages,
          keywords.map(({ term }) => term),
        )
      : [];
  const scores = new Map(hits.map(({ page, score }) => [page, score]));
  const best = hits[0]?.score ?? 1;

  const mentions = mentionCounter(
    [...document.headings, ...document.sentences].map(({ text }) => text),
  );
  const named = pages.flatMap((page) => {
    const [name, count] = namesOf(page)
      .map((one) => [one, mentions(one)] as const)
      .sort((a, b) => b[1] - a[1])[0] ?? ['', 0];
    // One common word, once, in a long text is chance.
    if (count === 0 || (count === 1 && tokensOf(name).length === 1 && document.words > 1500))
      return [];
    const reason = `the source mentions "${name}"${count > 1 ? ` ${plural(count, 'time')}` : ''}`;
    return { page, reason, weight: 1 + Math.log(1 + count) + (scores.get(page) ?? 0) / best };
  });
  const needed = Math.max(3, Math.ceil(keywords.length / 4));
  const similar = hits
    .filter(({ terms, score }) => terms.length >= needed && score >= best / 2)
    .map(({ page, terms, score }) => {
      const shared = keywords.filter(({ term }) => terms.includes(term)).map(({ word }) => word);
      return {
        page,
        reason: `shares the words ${shared.slice(0, 6).join(', ')}`,
        weight: score / best,
      };
    });

  const found = new Map<string, Affected>();
  for (const { page, reason } of [...named, ...similar].sort((a, b) => b.weight - a.weight)) {
    if (found.size < MOST_PAGES && !found.has(page.path))
      found.set(page.path, { path: page.path, title: page.title, reason });
  }
  return [...found.values()];
}

function namesOf(page: Page): string[] {
  return [page.title, ...page.list('aliases'), idOf(page.path).replaceAll('-', ' ')];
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
