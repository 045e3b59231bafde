import type { Link } from '../markdown/facts.js';
import type { View } from '../vault/view.js';
import type { Change, FileChange } from './change.js';

/** False when only metadata changed, or links were rewritten to keep them working. */
export async function bodyChanged(
  change: Change,
  { kind, before, from, path }: FileChange,
): Promise<boolean> {
  if (kind === 'added' || !before.isPage(from)) return true;
  const { after } = change;
  const [old, now] = await Promise.all([before.page(from), after.page(path)]);
  const inBody = ({ property }: Link): boolean => property === undefined;
  const [oldLinks, newLinks] = [old.facts.links.filter(inBody), now.facts.links.filter(inBody)];
  if (old.facts.unreadable !== undefined || !old.frontmatter.understood)
    return lastLinesDiffer(before, from, after, path, now.frontmatter.bodyLine);
  if (old.facts.prose !== now.facts.prose || oldLinks.length !== newLinks.length) return true;

  const renamed = (target?: string): string | undefined =>
    change.all.find((file) => file.before === before && file.from === target)?.path ?? target;
  for (const [index, was] of oldLinks.entries()) {
    const link = newLinks[index] ?? was;
    if (link.embed !== was.embed || (link.label !== was.label && !keepsShownText(was, link)))
      return true;
    if (link.target === was.target && link.fragment === was.fragment) continue;
    const meant = renamed((await before.links.resolve(was.target, from)).path);
    const reached = (await after.links.resolve(link.target, path)).path;
    const same = reached === meant && link.fragment === was.fragment;
    // After a split, the heading that the link names is in another page.
    const followsSection =
      reached !== undefined &&
      !!was.fragment &&
      link.fragment === was.fragment &&
      (await after.links.hasAnchor(reached, was.fragment));
    if (!same && !followsSection && (await isStillGood(after, meant, was))) return true;
  }
  return false;
}

/** `[[Old]]` became `[[new|Old]]`. */
function keepsShownText(was: Link, link: Link): boolean {
  return was.label === undefined && (link.label ?? '').startsWith(was.target);
}

/** Pointing a link away from a target that is gone or archived is upkeep, not new content. */
async function isStillGood(
  view: View,
  target: string | undefined,
  { fragment = '' }: Link,
): Promise<boolean> {
  if (target === undefined || !view.files.has(target)) return false;
  if (view.isPage(target) && (await view.page(target)).retired) return false;
  return view.links.hasAnchor(target, fragment);
}

/** With its frontmatter broken, nobody knows where the old body began; the new one must end it. */
async function lastLinesDiffer(
  before: View,
  from: string,
  after: View,
  path: string,
  bodyLine: number,
): Promise<boolean> {
  const body = (await after.exactText(path))
    .split('\n')
    .slice(bodyLine - 1)
    .join('\n')
    .trim();
  return !(await before.exactText(from)).trimEnd().endsWith(body);
}
