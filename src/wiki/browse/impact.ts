import { compareText, tally } from '../../collections.js';
import { paged, type Paged, type Paging } from '../../paging.js';
import { citationsOf, isSourcePage, sourcesOf } from '../../vault/citations.js';
import { isGeneratedReport } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import type { View } from '../../vault/view.js';

/** A page that only mentions something is listed, but what rests on that page is not. */
const PASSING = /^(link|related|supersedes|superseded_by|prefers_after)$/;

export interface Dependent {
  path: string;
  title: string;
  type: string | null;
  status: string | null;
  /** 1 if it rests on the thing itself. */
  distance: number;
  /** What it rests on, and by which property. `link` is a link in its text. */
  via: string;
  relation: string;
}

export interface Impact extends Paged<Dependent> {
  path: string;
  /** How many there are of each type. */
  types: Record<string, number>;
}

export async function impact(
  view: View,
  origin: Origin,
  request: Paging & { ref: string; depth?: number },
): Promise<Impact> {
  const { path } = await resolveReference(view, origin, request.ref);
  // A source and its page are one thing to those who cite either.
  const same = (await isSourcePage(view, path)) ? await sourcesOf(view, await view.page(path)) : [];
  const start = new Set([path, ...same]);
  const found = new Map<string, Dependent>();
  const followed = new Set(start);
  for (
    let level = start, distance = 1;
    level.size > 0 && distance <= (request.depth ?? Infinity);
    distance++
  ) {
    const next = new Set<string>();
    for (const page of await view.pages(await view.links.mayLinkTo([...level]))) {
      if (
        start.has(page.path) ||
        followed.has(page.path) ||
        page.structural ||
        isGeneratedReport(page.path) ||
        page.type === 'handoff'
      )
        continue;
      const tie = await tieOf(view, page, level);
      if (!tie) continue;
      const { title, type = null, status = null } = page;
      if (!found.has(page.path))
        found.set(page.path, { path: page.path, title, type, status, distance, ...tie });
      if (!PASSING.test(tie.relation)) next.add(page.path);
    }
    for (const one of next) followed.add(one);
    level = next;
  }
  const all = [...found.values()].sort(
    (a, b) => a.distance - b.distance || compareText(a.path, b.path),
  );
  return {
    path,
    ...paged(all, request),
    types: Object.fromEntries(tally(all.map(({ type }) => type ?? 'other'))),
  };
}

/** The firmest of a page's ties to any of these. */
async function tieOf(
  view: View,
  page: Page,
  level: ReadonlySet<string>,
): Promise<{ via: string; relation: string } | undefined> {
  const ties = [
    ...(await citationsOf(view, page)).map(({ path }) => ({
      via: path ?? '',
      relation: 'sources',
    })),
    ...(await view.links.from(page.path)).map(({ path, link }) => ({
      via: path ?? '',
      relation: link.property ?? 'link',
    })),
  ].filter(({ via }) => level.has(via));
  return ties.find(({ relation }) => !PASSING.test(relation)) ?? ties[0];
}
