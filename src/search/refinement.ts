// Evidence that takes the text of the leading passages: nearness of words, and what the best hits share.
import { saturated, type Terms } from './bm25.js';
import type { Corpus } from './index/corpus.js';

export const REFINEMENT = { window: 4, feedbackHits: 5, feedbackTerms: 20, sharpness: 3 };

/** Neighbouring terms of the question that stand close together in the passage. */
export function proximity(
  corpus: Corpus,
  question: readonly string[],
  passage: readonly string[],
): number {
  const order = new Map(question.map((term, at) => [term, at]));
  const nearness = new Array<number>(question.length).fill(0);
  const lastSeen = new Array<number>(question.length).fill(-Infinity);
  passage.forEach((term, place) => {
    const at = order.get(term);
    if (at === undefined) return;
    const [after, before] = [
      place - (lastSeen[at - 1] ?? -Infinity),
      place - (lastSeen[at + 1] ?? -Infinity),
    ];
    if (after <= REFINEMENT.window) nearness[at - 1] = (nearness[at - 1] ?? 0) + 1 / after;
    if (before <= REFINEMENT.window) nearness[at] = (nearness[at] ?? 0) + 0.5 / before;
    lastSeen[at] = place;
  });
  const idf = (at: number): number => corpus.use(question[at] ?? '').idf;
  return nearness.reduce(
    (sum, near, at) => (near > 0 ? sum + Math.min(idf(at), idf(at + 1)) * saturated(near, 1) : sum),
    0,
  );
}

export interface Example {
  terms: readonly string[];
  score: number;
}

/** The terms that mark the best passages, weighted to sum to 1. */
export function feedbackTerms(corpus: Corpus, examples: readonly Example[]): Terms {
  const best = examples[0]?.score ?? 1;
  const shares = new Map<string, number>();
  for (const { terms, score } of examples) {
    const each = (score / best) ** REFINEMENT.sharpness / Math.max(terms.length, 20);
    for (const term of terms) shares.set(term, (shares.get(term) ?? 0) + each);
  }
  return heaviest(corpus, shares, REFINEMENT.feedbackTerms);
}

/** The terms that are frequent here and rare in the vault. */
export function heaviest(
  corpus: Corpus,
  shares: ReadonlyMap<string, number>,
  count: number,
): Terms {
  const frequent = [...shares].sort((a, b) => b[1] - a[1]).slice(0, count * 3);
  const weighed = frequent.map(([term, share]) => ({
    term,
    share,
    weight: corpus.use(term).count > 1 ? share * corpus.use(term).idf : 0,
  }));
  const kept = weighed
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, count);
  const total = kept.reduce((sum, { share }) => sum + share, 0);
  return new Map(kept.map(({ term, share }) => [term, share / total]));
}
