// One answer from the project's vault and the global one.
import { queryTerms } from '../../search/tokenizer.js';
import type { Answer } from './query.js';
import type { QueryResult } from './results.js';

export function labelled(answer: Answer, vault: string): Answer {
  const results = answer.results.map((one) => ({ ...one, vault, ref: `${vault}:${one.path}` }));
  return { ...answer, results };
}

/** How much of the question the best result holds. */
function fitOf({ results: [best] }: Answer, terms: readonly string[]): number {
  if (!best) return 0;
  const held = new Set(queryTerms([best.title, best.heading, best.snippet].join('\n')));
  return (terms.filter((term) => held.has(term)).length + 0.1) / (terms.length + 0.1);
}

/**
 * A score depends on the other pages of its vault, so two vaults' scores cannot be compared. The
 * global ones are scaled until each vault's best stands as high as its share of the question.
 */
export function merged(
  own: Answer,
  global: Answer,
  terms: readonly string[],
  limit: number,
): Answer {
  const perFit = (answer: Answer): number => (answer.results[0]?.score ?? 0) / fitOf(answer, terms);
  const scale = perFit(own) / perFit(global) || 1;
  // A promoted page is in both.
  const fresh = global.results.filter(
    ({ title, snippet }) =>
      !own.results.some((one) => one.title === title && one.snippet === snippet),
  );
  const results = [...own.results, ...fresh.map((one) => scaled(one, scale))].sort(
    (a, b) => b.score - a.score,
  );
  const total = own.total + global.total - (global.results.length - fresh.length);
  if (own.pack === undefined) return { ...own, results: results.slice(0, limit), total };
  const packs = results[0]?.vault === own.results[0]?.vault ? [own, global] : [global, own];
  return {
    ...own,
    results,
    total,
    pack: packs.flatMap(({ pack }) => pack || []).join('\n'),
    tokens: (own.tokens ?? 0) + (global.tokens ?? 0),
    omitted: (own.omitted ?? 0) + (global.omitted ?? 0),
  };
}

function scaled(result: QueryResult, scale: number): QueryResult {
  const times = (value: number): number =>
    Number.isFinite(scale) ? Number((value * scale).toPrecision(4)) : value;
  const { score, explain } = result;
  const parts = Object.entries(explain?.parts ?? {}).map(([name, part]) => [name, times(part)]);
  return {
    ...result,
    score: times(score),
    ...(explain && { explain: { ...explain, parts: Object.fromEntries(parts) as object } }),
  };
}
