// The passages that clearly bear on an agent's prompt. Search always finds something; this must not.
import { splitLines } from '../../markdown/position.js';
import { estimateTokens } from '../../markdown/tokens.js';
import { oneLine, shorten } from '../../markdown/words.js';
import type { Corpus } from '../../search/index/corpus.js';
import type { Passage } from '../../search/passages.js';
import { rankByKeyword, type Hit } from '../../search/ranking.js';
import { snippetOf } from '../../search/snippet.js';
import { tellingTerms, wordsOf } from '../../search/tokenizer.js';
import { digest } from '../../vault/cache.js';
import type { Workspace } from '../../vault/workspace.js';
import { isFlagged } from './results.js';
import { Searcher } from './searcher.js';

const MOST = { passages: 3, tokens: 850, terms: 40, characters: 4000 };
/** The share of a sentence's words, rare ones counting for more, that a passage must hold. Less if it is named. */
const COVERAGE = { usual: 0.6, named: 0.3 };
/** Words that this many pages would hold together by chance single out none. */
const MOST_BY_CHANCE = 1;
/** The briefing has these. */
const BRIEFED = /^memory\/(agents|identity)\//;

/** What people say to an agent, whatever the subject. */
const CHATTER = new Set(
  tellingTerms(`please thanks thank hello hi hey ok okay yes yeah sure sorry great good fine nice looks
  go ahead continue proceed try let lets now today next first last help explain tell show remind give
  know think want need like get make use using work works thing things something anything way bit
  really actually maybe still already right quick quickly look see check find say said mean happen`),
);

export interface Bearing {
  /** The same for the same words, wherever they stand. */
  id: string;
  ref: string;
  line: number;
  about: string;
  text: string;
  strength: number;
}

export async function bearingOn(workspace: Workspace, prompt: string): Promise<Bearing[]> {
  const prose = prompt.slice(0, MOST.characters).replace(/^\/\S+|https?:\S+/g, ' ');
  const termsOf = (text: string): string[] =>
    [...new Set(tellingTerms(text))].filter((term) => !CHATTER.has(term));
  const terms = termsOf(prose).slice(0, MOST.terms);
  if (terms.length === 0) return [];
  const sentences = prose
    .split(/[.!?;:,]\s|[\n。？！，]/)
    .map(termsOf)
    .filter(({ length }) => length >= 3);
  const units = [terms, ...sentences.slice(0, 20)];
  const found = await Promise.all([
    bearingIn(workspace, units, ''),
    workspace.inGlobal((global) => bearingIn(global, units, `${global.name}:`)),
  ]);
  const all = found.flatMap((own) => own ?? []).sort((a, b) => b.strength - a.strength);
  let room = MOST.tokens;
  return all
    .filter(({ id }, at) => all.findIndex((one) => one.id === id) === at)
    .slice(0, MOST.passages)
    .filter(
      ({ text, about, ref }, at) => (room -= estimateTokens(text + about + ref)) >= 0 || at === 0,
    );
}

async function bearingIn(
  workspace: Workspace,
  units: string[][],
  prefix: string,
): Promise<Bearing[]> {
  const [terms = []] = units;
  const searcher = new Searcher(workspace, await workspace.view());
  return searcher.withCorpus({}, async (corpus) => {
    const { hits } = await rankByKeyword({
      corpus,
      terms: new Map(terms.map((term) => [term, 1])),
      passagesOf: searcher.passagesOf,
      admits: ({ standing }) => standing !== 'archived' && standing !== 'record',
      byStandingAlone: true,
      wanted: 10,
    });
    const leading = hits.filter(({ page }) => !BRIEFED.test(page.path)).slice(0, 6);
    const found: Bearing[] = [];
    for (const hit of leading.filter(({ score }) => score >= (leading[0]?.score ?? 0) * 0.6)) {
      const { page, text, passages } = await searcher.document(hit.page.path);
      const passage = passages[hit.passage];
      if (!passage?.body || isFlagged(searcher.view, page, passage)) continue;
      const names = [page.title, ...page.list('aliases')].map(tellingTerms);
      const strength = Math.max(
        ...units.map((unit) => strengthOf(corpus, hit, { names, passage }, unit)),
      );
      if (strength === 0) continue;
      const { line, text: shown } = snippetOf(splitLines(text), passage, terms);
      const marks = [shorten(page.title, 80), page.status, page.day('updated')];
      found.push({
        id: digest(wordsOf(passage.body)),
        ref: prefix + page.path,
        line,
        about: oneLine(marks.filter(Boolean).join(', ')).slice(0, 130),
        text: shown,
        strength: strength * (hit.score / (leading[0]?.score ?? 1)),
      });
    }
    return found;
  });
}

/** The share of a sentence's words that the passage holds, or zero if it is not about them. */
function strengthOf(
  corpus: Corpus,
  hit: Hit,
  { names, passage }: { names: string[][]; passage: Passage },
  sentence: string[],
): number {
  const held = sentence.filter((term) =>
    corpus
      .countsIn(hit.page, term)
      .some((count, at) => count > 0 && (at === 0 || at === hit.passage + 1)),
  );
  const weight = (terms: string[]): number =>
    terms.reduce((sum, term) => sum + corpus.use(term).idf, 0);
  const coverage = weight(held) / weight(sentence);
  if (held.length < Math.min(2, sentence.length)) return 0;
  const named = names.some(
    (name) => name.length > 0 && name.every((term) => sentence.includes(term)),
  );
  if (named) return coverage >= COVERAGE.named ? coverage : 0;

  const byChance = held.reduce(
    (pages, term) => (pages * corpus.use(term).count) / corpus.count,
    corpus.count,
  );
  if (held.length < 2 || coverage < COVERAGE.usual || byChance > MOST_BY_CHANCE) return 0;
  const heading = new Set([...names.flat(), ...tellingTerms(passage.trail.join('\n'))]);
  const inHeading = weight(held.filter((term) => heading.has(term))) / weight(sentence);
  // Scattered over a passage, a few words prove nothing. Together in one of its sentences, they do.
  const together = passage.body
    .slice(0, MOST.characters)
    .split(/[.!?]\s|[\n。]/)
    .some((own) => {
      const terms = new Set(tellingTerms(own));
      const shared = held.filter((term) => terms.has(term) || heading.has(term));
      return weight(shared) / weight(sentence) >= (shared.length > 2 ? COVERAGE.usual : 1);
    });
  return inHeading >= COVERAGE.named || together ? coverage : 0;
}
