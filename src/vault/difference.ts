import { groupBy } from '../collections.js';
import { splitLines } from '../markdown/position.js';
import { nameKey } from '../markdown/words.js';
import { fileName, isPlaceholder } from './layout.js';
import { entryOf, isRegular, type Snapshot } from './snapshot.js';
import type { View } from './view.js';

export interface Difference {
  kind: 'added' | 'modified' | 'deleted' | 'renamed';
  /** The path afterwards, or that of the deleted file. */
  path: string;
  /** The path before; the same unless renamed. */
  from: string;
}

/** Comparing every lost page with every new one stops here, as git's own search does. */
const MOST_COMPARISONS = 1_000_000;

/** The paths whose content or kind differs. The executable bit is not content. */
export function changedPaths({ files: before }: Snapshot, { files: after }: Snapshot): string[] {
  return after.differingFrom(before, (a, b) => a.id === b.id && isRegular(a) === isRegular(b));
}

export async function differences(before: View, after: View): Promise<Difference[]> {
  const paths = changedPaths(before.snapshot, after.snapshot);
  const added = paths.filter((path) => !before.files.has(path));
  const deleted = paths.filter((path) => !after.files.has(path));
  const origins = await findRenames(before, after, deleted, added);
  const moved = new Set(origins.values());
  return paths.flatMap((path): Difference | [] => {
    const from = origins.get(path);
    if (from !== undefined) return { kind: 'renamed', path, from };
    if (moved.has(path)) return [];
    const kind = !before.files.has(path) ? 'added' : after.files.has(path) ? 'modified' : 'deleted';
    return { kind, path, from: path };
  });
}

/** Old paths by new path: the same bytes, else the same title, else all or most of the same body. */
async function findRenames(
  before: View,
  after: View,
  deleted: string[],
  added: string[],
): Promise<Map<string, string>> {
  const origins = new Map<string, string>();
  const lost = new Set(deleted.filter((path) => !isPlaceholder(path)));
  if (lost.size === 0) return origins;
  const pair = (from: string, candidates: readonly string[] = []): void => {
    const free = candidates.filter((path) => !origins.has(path));
    const path = free.find((one) => fileName(one) === fileName(from)) ?? free[0];
    if (path !== undefined && lost.delete(from)) origins.set(path, from);
  };

  const byId = groupBy(added, (path) => entryOf(after, path).id);
  for (const from of lost) pair(from, byId.get(entryOf(before, from).id));

  const olds = await before.pages([...lost].filter((path) => before.isPage(path)));
  if (olds.length === 0) return origins;
  const news = await after.pages(added.filter((path) => after.isPage(path) && !origins.has(path)));
  const byTitle = groupBy(news, (page) => nameKey(page.title));
  for (const old of olds)
    pair(
      old.path,
      byTitle.get(nameKey(old.title))?.map(({ path }) => path),
    );

  const byProse = groupBy(news, ({ facts }) => facts.prose);
  for (const { path, facts } of olds.filter((old) => old.facts.words > 0))
    pair(
      path,
      byProse.get(facts.prose)?.map((page) => page.path),
    );

  const open = news.filter(({ path }) => !origins.has(path));
  if (lost.size === 0 || lost.size * open.length > MOST_COMPARISONS) return origins;
  const bodies = await Promise.all(
    open.map(async ({ path }) => ({ path, lines: new Set(await bodyLines(after, path)) })),
  );
  for (const old of olds.filter(({ path }) => lost.has(path))) {
    const lines = await bodyLines(before, old.path);
    const ranked = bodies
      .map((body) => ({
        path: body.path,
        kept: lines.filter((line) => body.lines.has(line)).join('').length,
      }))
      .filter(({ kept }) => kept * 2 > lines.join('').length)
      .sort((a, b) => b.kept - a.kept);
    pair(
      old.path,
      ranked.map(({ path }) => path),
    );
  }
  return origins;
}

/** Frontmatter, headings and links are left out: pages from one template share the first two. */
async function bodyLines(view: View, path: string): Promise<string[]> {
  const { frontmatter, unreadable } = (await view.page(path)).facts;
  if (unreadable !== undefined) return [];
  return splitLines(await view.exactText(path))
    .slice(frontmatter.bodyLine - 1)
    .map((line) => line.replace(/^#+ .*|\[\[[^[\]]*\]\]|\]\([^()]*\)/g, '').trim())
    .filter(Boolean);
}
