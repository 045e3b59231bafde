// What a question asks of a page, besides its words.
import { VaultError } from '../../errors.js';
import { fold } from '../../markdown/words.js';
import type { Corpus, Indexed } from '../../search/index/corpus.js';
import { languageTerm, withoutAddresses } from '../../search/passages.js';
import { parseQuestion, type Filter } from '../../search/question.js';
import type { Search } from '../../search/ranking.js';
import { queryTerms, wordsOf } from '../../search/tokenizer.js';
import type { Page } from '../../vault/page.js';
import { matcherFor } from '../../vault/policy.js';
import { hasProperty, hasTag, selectPages } from '../../vault/selection.js';
import type { Searcher, SearchRequest } from './searcher.js';

/** A word that stands in for a mistyped one counts for less. */
const STAND_IN_WEIGHT = 0.6;

type Test = (page: Indexed) => boolean;

export interface Conditions extends Pick<
  Search,
  'terms' | 'admits' | 'byStandingAlone' | 'qualifying'
> {
  words: string;
  language?: string;
}

export async function readQuestion(
  searcher: Searcher,
  corpus: Corpus,
  request: SearchRequest,
): Promise<Conditions> {
  const question = parseQuestion(request.regex ? '' : request.text);
  const { tests, unknown } = await filterTests(searcher, corpus, question.filters, request);
  const words = `${question.words} ${unknown.join(' ')}`.trim();
  const phrases = question.phrases.map(wordsOf).filter(Boolean);
  const holding = (text: string): Test => {
    const sets = queryTerms(text).map((term) => new Set(corpus.holding(term)));
    return ({ number }) => sets.length > 0 && sets.every((set) => set.has(number));
  };
  tests.push(...question.phrases.filter(wordsOf).map(holding));
  const excluded = question.excluded.map((text) => ({
    holds: holding(text),
    words: wordsOf(text),
  }));
  for (const { holds } of excluded.filter((one) => !one.words.includes(' ')))
    tests.push((page) => !holds(page));

  const terms = new Map<string, number>();
  for (const term of queryTerms(words)) {
    const others =
      corpus.use(term).count === 0 && phrases.length === 0 ? corpus.standIns(term) : [];
    if (others.length > 0)
      searcher.workspace.notify(
        `No page has "${term}", so ${others.map((one) => `"${one}"`).join(' or ')} stood in.`,
      );
    for (const one of others.length > 0 ? others : [term])
      terms.set(one, one === term ? 1 : STAND_IN_WEIGHT);
  }
  if (terms.size + tests.length === 0 && !request.regex)
    throw new VaultError('invalid_input', 'The question has no words to search for.');
  const asked = [
    ...(request.status ?? []),
    ...question.filters.flatMap(({ key, value, negated }) =>
      key === 'status' && !negated ? value : [],
    ),
  ];
  const byStandingAlone = tests.length === 0;
  if (!request.archived && !/archived/i.test(asked.join()))
    tests.push(({ standing }) => standing !== 'archived');

  const language = question.filters.find(({ key, negated }) => key === 'lang' && !negated)?.value;
  const barred = excluded.filter((one) => one.words.includes(' '));
  const qualifying = async (page: Indexed): Promise<number[] | undefined> => {
    const { page: own, passages } = await searcher.document(page.path);
    const texts = passages.map(
      ({ trail, body }) => ` ${wordsOf(`${trail.at(-1) ?? ''}\n${withoutAddresses(body)}`)} `,
    );
    const head = ` ${[own.title, ...own.list('aliases'), ...own.list('summary')].map(wordsOf).join(' | ')} `;
    const has = (phrase: string): boolean =>
      [head, ...texts].some((text) => text.includes(` ${phrase} `));
    if (!phrases.every(has) || barred.some((one) => has(one.words))) return [];
    const inCode =
      language === undefined ? undefined : corpus.countsIn(page, languageTerm(language)).slice(1);
    const inPhrase = texts.map((text) => phrases.some((phrase) => text.includes(` ${phrase} `)));
    const worded = (at: number): boolean =>
      terms.size === 0 ||
      [...terms.keys()].some((term) =>
        corpus
          .countsIn(page, term)
          .some((count, place) => count > 0 && (place === 0 || place === at + 1)),
      );
    return [...passages.keys()].filter(
      (at) =>
        (!inCode || (inCode[at] && worded(at))) &&
        (inPhrase[at] === true || !inPhrase.includes(true)),
    );
  };
  const slow = phrases.length + barred.length > 0 || language !== undefined;
  return {
    words,
    terms,
    language,
    admits: (page) => tests.every((test) => test(page)),
    byStandingAlone,
    qualifying: slow ? qualifying : undefined,
  };
}

/** `key:value` is a filter if some page has that property. Otherwise it is words, as in "error:timeout". */
async function filterTests(
  searcher: Searcher,
  corpus: Corpus,
  filters: readonly Filter[],
  request: SearchRequest,
): Promise<{ tests: Test[]; unknown: string[] }> {
  const { view, workspace } = searcher;
  let loaded: Promise<Page[]> | undefined;
  const pages = (): Promise<Page[]> =>
    (loaded ??= view.pages(
      corpus.pages.map(({ path }) => path).filter((path) => view.isPage(path)),
    ));
  const among = (chosen: Page[]): Test => {
    const paths = new Set(chosen.map(({ path }) => path));
    return ({ path }) => paths.has(path);
  };
  const testFor = async ({ key, value }: Filter): Promise<Test | undefined> => {
    if (key === 'lang') {
      const numbers = new Set(corpus.holding(languageTerm(value)));
      return ({ number }) => numbers.has(number);
    }
    if (key === 'path') {
      const matches = /[*?]/.test(value)
        ? await matcherFor([value])
        : (path: string) => `/${fold(path)}`.includes(`/${fold(value).replace(/^\.?\//, '')}`);
      return ({ path }) => matches(path);
    }
    if (!/^(tags?|type|status)$/.test(key) && !(await pages()).some((page) => page.property(key)))
      return undefined;
    const options = [value, ...value.split(',')].map((one) =>
      /^tags?$/.test(key) ? hasTag(one) : hasProperty(`${key}=${one}`),
    );
    return among((await pages()).filter((page) => options.some((test) => test(page))));
  };

  const tests: Test[] = [];
  const unknown: string[] = [];
  for (const filter of filters) {
    const test = await testFor(filter);
    if (test) tests.push(filter.negated ? (page) => !test(page) : test);
    else unknown.push(filter.text);
  }
  const { glob, type, status, tag, where, since } = request;
  if ([glob, type, status, tag, where, since].some((given) => given !== undefined)) {
    tests.push(among(await selectPages(workspace, view, await pages(), request)));
  }
  return { tests, unknown };
}
