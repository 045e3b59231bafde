import { bestFirst, hitOf, rescored, type Search } from '../../search/ranking.js';
import type { View } from '../../vault/view.js';
import { neighbours } from '../browse/neighbours.js';
import type { Found } from './searcher.js';

const STARTS = 3;
/** What a page keeps of the score of one that it is linked with. */
const DECAY = 0.5;

/** Brings in the pages around the best hits, or lifts them to their decayed score. */
export async function followLinks(
  view: View,
  { corpus, admits, qualifying }: Search,
  found: Found,
  depth: number,
): Promise<void> {
  const pages = new Map(corpus.pages.map((page) => [page.path, page]));
  const hits = new Map(found.hits.map((hit) => [hit.page.path, hit]));
  for (const { page: start, score } of found.hits.slice(0, STARTS).map((hit) => ({ ...hit }))) {
    for (const { path, distance, via } of await neighbours(view, [start.path], depth)) {
      const page = pages.get(path);
      if (!page || !admits(page) || (await qualifying?.(page))?.length === 0) continue;
      const hit = hits.get(path) ?? hitOf(page, {});
      const lift = score * DECAY ** distance - hit.score / hit.standing;
      if (lift > 0)
        hits.set(
          path,
          rescored({ ...hit, via, parts: { ...hit.parts, link: (hit.parts.link ?? 0) + lift } }),
        );
    }
  }
  found.hits = bestFirst([...hits.values()]);
  found.total = Math.max(found.total, hits.size);
}
