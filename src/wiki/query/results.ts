import { linkTo } from '../../markdown/escape.js';
import { hazardId } from '../../markdown/hazards/hazard.js';
import { injectionIn } from '../../markdown/hazards/injection.js';
import { splitLines } from '../../markdown/position.js';
import { shorten } from '../../markdown/words.js';
import { languageTerm, type Passage } from '../../search/passages.js';
import type { Hit, Parts } from '../../search/ranking.js';
import { aroundMatches, snippetOf, type Snippet } from '../../search/snippet.js';
import { queryTerms } from '../../search/tokenizer.js';
import { isMarkdown } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { allowing } from '../../vault/safeguards.js';
import type { View } from '../../vault/view.js';
import type { Found, Searcher } from './searcher.js';

export interface QueryResult {
  path: string;
  title: string;
  heading: string | null;
  line: number;
  endLine: number;
  score: number;
  snippet: string;
  citation: string;
  status?: string;
  /** `injection`: the passage has text that is addressed to an agent, or hidden characters. */
  flags?: string[];
  /** When a vault was picked, or two were searched: its name, and a REF that leads there. */
  vault?: string;
  ref?: string;
  /** With `depth`: the page through which it was reached. */
  via?: string;
  /** With `explain`: the score is the sum of `parts`, times `standing`. */
  explain?: { parts: Parts; standing: number; terms: string[] };
}

/** A heading is part of the link only where a link can reach it. */
export function citationOf(page: Page, { trail }: Pick<Passage, 'trail'>): string {
  const heading = trail.at(-1);
  return linkTo(
    page.path,
    page.title,
    heading !== page.title && isMarkdown(page.path) ? heading : undefined,
  );
}

export function isFlagged({ policy }: View, page: Page, { trail, body }: Passage): boolean {
  const text = [page.title, page.text('summary'), ...trail, body.slice(0, 20_000)].join('\n');
  const allows = allowing(policy, 'injection');
  return injectionIn(text).some((one) => !allows(hazardId(text, one)));
}

export async function resultOf(
  searcher: Searcher,
  hit: Hit,
  found: Found,
  explain = false,
): Promise<QueryResult> {
  const { page, text, passages } = await searcher.document(hit.page.path);
  const passage = passages[hit.passage] ?? { line: 1, end: 1, trail: [], body: '' };
  const { line, endLine, text: snippet } = shownPart(page, splitLines(text), passage, found);
  const round = (value: number): number => Number(value.toPrecision(4));
  const explanation = (): QueryResult['explain'] => {
    const own = new Set(queryTerms(`${page.title}\n${text.slice(0, 200_000)}`));
    const parts = Object.fromEntries(
      Object.entries(hit.parts).map(([name, value]) => [name, round(value)]),
    );
    return { parts, standing: hit.standing, terms: found.terms.filter((term) => own.has(term)) };
  };
  return {
    path: page.path,
    title: page.title,
    heading: passage.trail.at(-1) ?? null,
    line,
    endLine,
    score: round(hit.score),
    snippet: snippet || (page.text('summary') ?? ''),
    citation: citationOf(page, passage),
    ...(page.status && { status: page.status }),
    ...(isFlagged(searcher.view, page, passage) && { flags: ['injection'] }),
    ...(hit.via && { via: hit.via }),
    ...(explain && { explain: explanation() }),
  };
}

function shownPart(
  page: Page,
  lines: string[],
  passage: Passage,
  { terms, language, matches }: Found,
): Snippet {
  const { line, offset = 0 } = matches?.get(page.path) ?? {};
  if (line !== undefined)
    return {
      line,
      endLine: line,
      text: aroundMatches(lines[line - 1] ?? '', [{ term: '', offset }]).trim(),
    };
  const fences = page.facts.fences.filter(
    (one) =>
      language !== undefined &&
      one.line >= passage.line &&
      one.line < passage.end &&
      languageTerm(one.language) === languageTerm(language),
  );
  const blocks = fences.map(({ line: first, endLine }) => ({
    line: first,
    endLine,
    text: shorten(lines.slice(first - 1, endLine).join('\n'), 2000),
  }));
  return (
    blocks.find(({ text }) => queryTerms(text).some((term) => terms.includes(term))) ??
    blocks[0] ??
    snippetOf(lines, passage, terms)
  );
}
