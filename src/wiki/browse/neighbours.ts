import { isGeneratedReport } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';

export interface Neighbour {
  path: string;
  title: string;
  distance: number;
  /** The page from which it was reached. */
  via: string;
}

/** The index and logs touch every page, so no way leads through them. */
export async function isNode(view: View, path: string): Promise<boolean> {
  return view.isPage(path) && !isGeneratedReport(path) && !(await view.page(path)).structural;
}

/** The pages within `depth` links of the start, in either direction, nearest first. */
export async function neighbours(
  view: View,
  start: readonly string[],
  depth: number,
): Promise<Neighbour[]> {
  const found: Neighbour[] = [];
  const seen = new Set(start);
  let ring = [...start];
  for (let distance = 1; distance <= depth && ring.length > 0; distance++) {
    const edges: [via: string, path: string | undefined][] = [];
    const inRing = new Set(ring);
    for (const via of ring.filter((path) => view.isPage(path)))
      for (const { path } of await view.links.from(via)) edges.push([via, path]);
    for (const from of await view.links.mayLinkTo(ring)) {
      for (const { path } of await view.links.from(from))
        if (path !== undefined && inRing.has(path)) edges.push([path, from]);
    }
    ring = [];
    for (const [via, path] of edges) {
      if (path === undefined || seen.has(path) || !(await isNode(view, path))) continue;
      seen.add(path);
      ring.push(path);
      found.push({ path, title: (await view.page(path)).title, distance, via });
    }
  }
  return found;
}
