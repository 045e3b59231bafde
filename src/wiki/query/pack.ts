// A context pack: whole passages, with what a reader needs to weigh them, within a token budget.
import { daysBetween, localDay } from '../../markdown/dates.js';
import { linkTo } from '../../markdown/escape.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { activeRules } from '../../rules/settings.js';
import { shelfLife, stalePage, type Staleness } from '../../rules/soft/stale-page.js';
import { queryTerms } from '../../search/tokenizer.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { citationOf } from './results.js';
import type { Found, Searcher } from './searcher.js';

/** A passage worth less than this share of the best is not worth its tokens. */
const LEAST_SHARE = 0.25;
/** Each further passage from one page is worth this much of the one before. */
const SAME_PAGE = 0.8;

export interface Pack {
  pack: string;
  tokens: number;
  /** Useful passages that did not fit. */
  omitted: number;
}

/** Errs high for the tokenizers in common use, so that a pack fits whichever reads it. */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (const [piece] of text.matchAll(/[A-Z]?[a-z]+|[A-Z]+|\d+| +|[^]/gu)) {
    if (/^[A-Z]?[a-z]/.test(piece)) tokens += Math.ceil(piece.length / 3.5);
    else if (/^[A-Z\d]/.test(piece)) tokens += Math.ceil((piece.length + 1) / 2);
    else if (piece.startsWith(' ')) tokens += Math.ceil((piece.length - 1) / 4);
    else tokens += Math.max(1, Buffer.byteLength(piece) - 1);
  }
  return Math.max(tokens, Math.ceil(text.length / 3.5));
}

export async function packOf(
  searcher: Searcher,
  { hits }: Found,
  budget: number,
  day = localDay(),
): Promise<Pack & { paths: string[] }> {
  const candidates = hits.slice(0, 40).flatMap(({ page, passage, passageScores, score }) => {
    const best = passageScores[passage] ?? 0;
    const others = [...passageScores.entries()]
      .filter(([at, own]) => at !== passage && own > best / 2)
      .sort((a, b) => b[1] - a[1]);
    const ranked: [number, number][] = [
      [passage, 1],
      ...others.slice(0, 4).map(([at, own]): [number, number] => [at, own / best]),
    ];
    return ranked.map(([at, share], place) => ({
      path: page.path,
      at,
      worth: score * share * SAME_PAGE ** place,
    }));
  });
  const least = (hits[0]?.score ?? 0) * LEAST_SHARE;
  const chosen: { path: string; block: string; terms: Set<string> }[] = [];
  let [tokens, omitted] = [0, 0];
  for (const { path, at } of candidates
    .filter(({ worth }) => worth >= least)
    .sort((a, b) => b.worth - a.worth)) {
    const { page, passages } = await searcher.document(path);
    const passage = passages[at];
    if (!passage || passage.body === '') continue;
    const terms = new Set(queryTerms(passage.body));
    if (chosen.some((other) => repeats(terms, other.terms))) continue;
    // Quoted, so that no passage can pass itself off as another's citation.
    const quoted = passage.body.replace(/^/gm, '> ').replace(/^> $/gm, '>');
    const fits = (text: string): boolean => tokens + estimateTokens(text) <= budget;
    const label = fits(quoted) ? await labelOf(searcher.view, page, day) : '';
    const block = `### ${citationOf(page, passage)}\n\nlines ${passage.line}-${passage.end - 1} · ${label}\n\n${quoted}\n\n`;
    if (!fits(block)) omitted++;
    else {
      chosen.push({ path, block, terms });
      tokens += estimateTokens(block);
    }
  }
  const pack = chosen
    .map(({ block }) => block)
    .join('')
    .replace(/\n$/, '');
  return { pack, tokens, omitted, paths: [...new Set(chosen.map(({ path }) => path))] };
}

function repeats(terms: ReadonlySet<string>, earlier: ReadonlySet<string>): boolean {
  return [...terms].filter((term) => earlier.has(term)).length >= terms.size * 0.9;
}

async function labelOf(view: View, page: Page, day: string): Promise<string> {
  const options = (activeRules(view.policy).find(({ rule }) => rule === stalePage)?.options ??
    stalePage.options) as Staleness;
  const updated = page.day('updated') ?? page.day('created');
  const stale =
    updated !== undefined &&
    !options.exempt.includes(page.status ?? '') &&
    daysBetween(updated, day) > shelfLife(page, options);
  const successors = view.isPage(page.path) ? await successorsOf(view, page) : [];
  const superseded =
    successors.length > 0 || page.status === 'superseded' || page.status === 'deprecated';
  const shown = (value?: string): string =>
    shorten(oneLine(value ?? 'not given').replace(/[^\p{L}\p{N} _-]/gu, ''), 20);
  return [
    `updated: ${updated ?? 'not given'}`,
    `status: ${shown(page.status)}`,
    `confidence: ${shown(page.text('confidence'))}`,
    stale && '**stale**',
    superseded &&
      `**superseded**${successors
        .slice(0, 2)
        .map((path, at) => `${at === 0 ? ' by' : ' and'} ${linkTo(path)}`)
        .join('')}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

async function successorsOf(view: View, { path }: Page): Promise<string[]> {
  const named = (await view.links.from(path)).flatMap(({ link, path: target }) =>
    link.property === 'superseded_by' ? (target ?? link.target) : [],
  );
  const claiming = [...(await view.links.to(path))].flatMap(([from, links]) =>
    links.some(({ property }) => property === 'supersedes') ? from : [],
  );
  return [...new Set([...named, ...claiming])];
}
