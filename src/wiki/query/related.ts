import { headTexts, passageTexts } from '../../search/passages.js';
import { rankByKeyword, type Search } from '../../search/ranking.js';
import { heaviest } from '../../search/refinement.js';
import { eachTerm, queryTerms } from '../../search/tokenizer.js';
import { passageKeys } from '../../search/vectors/similarity.js';
import { isSource } from '../../vault/layout.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import type { Workspace } from '../../vault/workspace.js';
import { resultOf, type QueryResult } from './results.js';
import { Searcher } from './searcher.js';

/** The pages that share this one's most telling words, and with a sidecar its meaning. */
export async function related(
  workspace: Workspace,
  origin: Origin,
  request: { ref: string; limit?: number },
): Promise<{ path: string; results: (QueryResult & { linked: boolean })[]; total: number }> {
  const { limit = 10 } = request;
  const view = await workspace.view();
  const { path } = await resolveReference(view, origin, request.ref);
  const searcher = new Searcher(workspace, view);
  const { page, text, passages } = await searcher.document(path);
  const telling = new Set(queryTerms(`${page.title}\n${text}`));
  const shares = new Map<string, number>();
  const texts = passages.flatMap((passage) => passageTexts(page, passage, false));
  for (const [part, weight] of [...headTexts(page), ...texts])
    eachTerm(part, ({ term }) => {
      if (telling.has(term)) shares.set(term, (shares.get(term) ?? 0) + weight);
    });
  return searcher.withCorpus({ raw: isSource(path) }, async (corpus) => {
    const terms = heaviest(
      corpus,
      new Map([...shares].map(([term, count]) => [term, Math.sqrt(count)])),
      30,
    );
    const admits: Search['admits'] = (other) =>
      other.path !== path && other.standing !== 'archived' && view.isPage(other.path);
    const search = { corpus, terms, admits, passagesOf: searcher.passagesOf, wanted: limit };
    const ranked = terms.size > 0 ? await rankByKeyword(search) : { hits: [], total: 0 };
    let { hits } = ranked;

    const { sidecar } = searcher.meaning;
    const [model, own] = [sidecar.model(), corpus.pages.find((other) => other.path === path)];
    const vectors =
      model && own ? passageKeys(own).flatMap((key) => sidecar.vectors(model).get(key) ?? []) : [];
    const centre = Array.from(vectors[0] ?? [], (_, at) =>
      vectors.reduce((sum, vector) => sum + (vector[at] ?? 0), 0),
    );
    if (centre.length > 0)
      hits = (await searcher.meaning.blend(search, hits, centre, {}))?.hits ?? hits;

    const linked = new Set([
      ...(view.isPage(path) ? await view.links.from(path) : []).map((link) => link.path),
      ...(await view.links.to(path)).keys(),
    ]);
    const total = Math.max(ranked.total, hits.length);
    const found = { hits, total, mode: 'keyword' as const, terms: [...terms.keys()] };
    const results = await Promise.all(
      hits.slice(0, limit).map((hit) => resultOf(searcher, hit, found)),
    );
    return {
      path,
      results: results.map((result) => ({ ...result, linked: linked.has(result.path) })),
      total,
    };
  });
}
