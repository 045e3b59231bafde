// Keyword ranking: all pages by BM25, then the leading ones by their passages.
import { compareText, remembered } from '../collections.js';
import { scorePages, scorePassages, type Terms } from './bm25.js';
import { ABSENT, type Corpus, type Indexed } from './index/corpus.js';
import { STANDINGS, type Standing } from './index/segment.js';
import { withoutAddresses, type Passage } from './passages.js';
import { feedbackTerms, proximity, REFINEMENT } from './refinement.js';
import { tellingTerms } from './tokenizer.js';

export const WEIGHTS = {
  page: 0.6,
  passage: 0.4,
  proximity: 0.3,
  feedback: 0.6,
  candidates: 50,
  reread: 25,
};

const STANDING_FACTORS: Record<Standing, number> = {
  active: 1,
  draft: 0.9,
  deprecated: 0.7,
  archived: 0.6,
  record: 0.6,
  unreadable: 1,
};

/** A hit's score is the sum of its parts, times `standing`. */
export type Parts = Partial<
  Record<'page' | 'passage' | 'proximity' | 'feedback' | 'vector' | 'link' | 'matches', number>
>;

export interface Hit {
  page: Indexed;
  /** The number of its best passage, and the scores of all. */
  passage: number;
  passageScores: number[];
  parts: Parts;
  standing: number;
  score: number;
  /** With `depth`: the hit that links with it. */
  via?: string;
}

export interface Search {
  corpus: Corpus;
  terms: Terms;
  passagesOf: (path: string) => Promise<Passage[]>;
  /** Quick tests, which every page must pass to be counted. */
  admits: (page: Indexed) => boolean;
  /** `admits` looks at nothing but a page's standing. */
  byStandingAlone?: boolean;
  /** Slow tests, put to the leading pages only: the passages that qualify, or undefined for any. */
  qualifying?: (page: Indexed) => Promise<number[] | undefined>;
  wanted: number;
}

export function hitOf(page: Indexed, parts: Parts, passageScores: number[] = []): Hit {
  const passage = Math.max(
    0,
    passageScores.indexOf(passageScores.reduce((a, b) => Math.max(a, b), 0)),
  );
  return rescored({
    page,
    passage,
    passageScores,
    parts,
    standing: STANDING_FACTORS[page.standing],
    score: 0,
  });
}

export function sumOfParts({ parts }: Hit): number {
  return Object.values(parts).reduce((a, b) => a + b, 0);
}

export function rescored(hit: Hit): Hit {
  hit.score = sumOfParts(hit) * hit.standing;
  return hit;
}

export function bestFirst(hits: Hit[]): Hit[] {
  return hits.sort((a, b) => b.score - a.score || compareText(a.page.path, b.page.path));
}

/** `total` counts the pages that match. Where only the leading ones were put to the slow tests, it is at least that. */
export async function rankByKeyword(search: Search): Promise<{ hits: Hit[]; total: number }> {
  const { corpus, terms, qualifying, wanted } = search;
  const scores = scorePages(corpus, terms);
  const most = Math.max(WEIGHTS.candidates, wanted);
  const { ordered, matching } = bestPages(search, scores, qualifying ? Infinity : most);

  const leading = new Map<Indexed, number[] | undefined>();
  for (const page of ordered) {
    if (leading.size >= most) break;
    const allowed = qualifying && (await qualifying(page));
    if (allowed?.length !== 0) leading.set(page, allowed);
  }
  const passageScores = scorePassages(corpus, [...leading.keys()], terms);
  const hits = [...leading].map(([page, allowed], at) => {
    const own = (passageScores[at] ?? []).map((score, passage) =>
      allowed?.includes(passage) === false ? -1 : score,
    );
    const parts = {
      page: WEIGHTS.page * (scores[page.number] ?? 0),
      passage: WEIGHTS.passage * own.reduce((a, b) => Math.max(a, b), 0),
    };
    return hitOf(page, parts, own);
  });
  if (terms.size > 1 && hits.length > 1) await refine(search, bestFirst(hits));
  return { hits: bestFirst(hits), total: qualifying ? hits.length : matching };
}

interface Weighed {
  number: number;
  weight: number;
}

/** At least the best `most` of the pages that match, in order, and how many match in all. */
function bestPages(
  { corpus, terms, admits, byStandingAlone }: Search,
  scores: Float64Array,
  most: number,
): { ordered: Indexed[]; matching: number } {
  const inOrder = (pages: Weighed[]): Weighed[] =>
    pages.sort(
      (a, b) =>
        b.weight - a.weight || compareText(corpus.page(a.number).path, corpus.page(b.number).path),
    );
  const factors = STANDINGS.map((standing) => STANDING_FACTORS[standing]);
  const { standings } = corpus;
  const verdicts: (boolean | undefined)[] = [];
  let best: Weighed[] = [];
  let [matching, floor] = [0, terms.size > 0 ? Number.MIN_VALUE : 0];
  for (let number = 0, least = floor; number < standings.length; number++) {
    const standing = standings[number] as number;
    const score = scores[number] as number;
    if (score < least || standing === ABSENT) continue;
    if (!byStandingAlone || verdicts[standing] === undefined)
      verdicts[standing] = admits(corpus.page(number));
    if (!verdicts[standing]) continue;
    matching++;
    const weight = score * (factors[standing] as number);
    if (weight < floor || best.push({ number, weight }) < most * 2) continue;
    best = inOrder(best).slice(0, most);
    floor = best.at(-1)?.weight ?? 0;
  }
  return { ordered: inOrder(best).map(({ number }) => corpus.page(number)), matching };
}

async function refine({ corpus, terms, passagesOf }: Search, hits: Hit[]): Promise<void> {
  const question = [...terms.keys()];
  const read = new Map<Hit, Promise<string[]>>();
  const termsOf = (hit: Hit): Promise<string[]> =>
    remembered(read, hit, async () => {
      const passage = (await passagesOf(hit.page.path))[hit.passage];
      const body = withoutAddresses(passage?.body.slice(0, 5000) ?? '');
      return tellingTerms(`${passage?.trail.at(-1) ?? ''}\n${body}`);
    });
  for (const hit of hits.slice(0, WEIGHTS.reread)) {
    // The index tells which passages hold no two neighbouring terms, and those need not be read.
    const held = question.map((term) => {
      const counts = corpus.countsIn(hit.page, term);
      return counts[0] || counts[hit.passage + 1];
    });
    const mayBeNear = held.some((one, at) => one && held[at + 1]);
    hit.parts.proximity = mayBeNear
      ? WEIGHTS.proximity * proximity(corpus, question, await termsOf(hit))
      : 0;
    rescored(hit);
  }
  const examples = bestFirst(hits).slice(0, 10);
  // Pages on one subject are relevant together. Where a hit is one remark in a long page, what
  // surrounds it says little about the question, so feedback counts for as much as the hits are focused.
  const focus =
    examples.reduce((sum, { page }) => sum + 1 / (page.end - page.head - 1) ** 2, 0) /
    examples.length;
  if (focus < 0.15 || corpus.count < 30) return;
  const best = examples
    .slice(0, REFINEMENT.feedbackHits)
    .map(async (hit) => ({ terms: await termsOf(hit), score: hit.score }));
  const shared = scorePages(corpus, feedbackTerms(corpus, await Promise.all(best)));
  const top = hits.reduce((most, { page }) => Math.max(most, shared[page.number] ?? 0), 0);
  const scale = top > 0 ? (WEIGHTS.feedback * focus * (hits[0]?.score ?? 0)) / top : 0;
  for (const hit of hits) {
    hit.parts.feedback = scale * (shared[hit.page.number] ?? 0);
    rescored(hit);
  }
}
