// Choosing pages by place, properties and age.
import { VaultError } from '../errors.js';
import { records } from '../git/run.js';
import { localDay, readDate } from '../markdown/dates.js';
import { wikiAddress } from '../markdown/links.js';
import { fold } from '../markdown/words.js';
import { changedPaths } from './difference.js';
import { idOf } from './layout.js';
import { didYouMean } from './nearest.js';
import type { Page } from './page.js';
import { matcherFor } from './policy.js';
import { commitSnapshot } from './snapshot.js';
import { tagTest } from './taxonomy.js';
import type { View } from './view.js';
import { statOf } from './disk.js';
import type { Workspace } from './workspace.js';

/** A page must pass every kind of test given: one of the types, one of the statuses, all of the rest. */
export interface Selection {
  folder?: string;
  glob?: string;
  type?: string[];
  status?: string[];
  tag?: string[];
  /** `KEY=VALUE`, or `KEY` for any value. */
  where?: string[];
  since?: string;
}

export async function selectPages(
  workspace: Workspace,
  view: View,
  pages: readonly Page[],
  selection: Selection,
): Promise<Page[]> {
  const { folder, glob, type = [], status = [], tag = [], where = [], since } = selection;
  const tests: ((page: Page) => boolean)[] = [...tag.map(hasTag), ...where.map(hasProperty)];
  if (folder !== undefined) tests.push(inFolder(view, folder));
  if (glob !== undefined) {
    const matches = await matcherFor([glob]);
    tests.push(({ path }) => matches(path));
  }
  for (const [name, wanted] of [
    ['type', type],
    ['status', status],
  ] as const) {
    const values = wanted.flatMap((value) => value.toLowerCase().split(/, */));
    if (values.length > 0) tests.push((page) => values.includes(page[name] ?? ''));
    const known = new Set(values.length > 0 ? pages.flatMap((page) => page[name] ?? []) : []);
    for (const value of values.filter((one) => !known.has(one) && didYouMean(one, known))) {
      workspace.notify(`No page has the ${name} "${value}".${didYouMean(value, known)}`);
    }
  }
  for (const typed of tag.filter((one) => !pages.some(hasTag(one)))) {
    const advice = didYouMean(
      typed,
      new Set(pages.flatMap(({ tags }) => tags.map(({ name }) => name))),
    );
    if (advice) workspace.notify(`No page has the tag "${typed}".${advice}`);
  }
  if (since !== undefined) tests.push(await changedSince(workspace, view, pages, since));
  return pages.filter((page) => tests.every((test) => test(page)));
}

function inFolder(view: View, typed: string): (page: Page) => boolean {
  const folder = `${typed.replaceAll('\\', '/').replace(/^\.?\/|\/+$|^\.$/g, '')}/`.replace(
    /^\/$/,
    '',
  );
  const spellings = view.resolver.foldersLike(folder);
  if (spellings.length === 0 && folder !== '') {
    const depth = folder.split('/').length - 1;
    const known = view.pagePaths.map((path) =>
      path.split('/').slice(0, -1).slice(0, depth).join('/'),
    );
    const advice = didYouMean(folder.slice(0, -1), new Set(known));
    throw new VaultError('not_found', `The vault has no folder ${typed}.${advice}`);
  }
  return ({ path }) => spellings.some((one) => path.startsWith(one));
}

/** Inline tags count. */
export function hasTag(typed: string): (page: Page) => boolean {
  const matches = tagTest(typed);
  return (page) =>
    page.tags.some(({ name }) => matches(name)) || page.facts.inlineTags.some(matches);
}

/** In a list, any item may match. A link matches the id that it names. */
export function hasProperty(condition: string): (page: Page) => boolean {
  const [name = '', ...rest] = condition.split('=');
  const plain = (text: string): string => {
    const inside = /^\[\[(.*)\]\]$/.exec(text)?.[1];
    return fold(inside === undefined ? text : idOf(wikiAddress(inside)?.target ?? ''));
  };
  const wanted = rest.length > 0 ? plain(rest.join('=').trim()) : undefined;
  return (page) =>
    page.list(name.trim()).some((value) => wanted === undefined || plain(value) === wanted);
}

/** A day as typed, or an age such as `7d`, `2w`, `6m` or `1y`. Undefined for anything else. */
export function dayFrom(typed: string): string | undefined {
  const [, count, unit = 'd'] =
    /^(\d{1,4}) ?([dwmy])$/.exec(typed.replace(/^today$/, '0d').replace(/^yesterday$/, '1d')) ?? [];
  if (count !== undefined)
    return localDay(
      new Date(Date.now() - Number(count) * ({ w: 7, m: 30, y: 365 }[unit] ?? 1) * 86_400_000),
    );
  const date = readDate(typed);
  if (date.kind === 'ambiguous')
    throw new VaultError(
      'invalid_input',
      `"${typed}" is ambiguous. Write ${date.days.join(' or ')}.`,
    );
  return 'day' in date ? date.day : undefined;
}

/** A day is compared with `updated`, or for a page without it with git. A revision is compared by content. */
async function changedSince(
  { repository, root }: Workspace,
  view: View,
  pages: readonly Page[],
  since: string,
): Promise<(page: Page) => boolean> {
  const day = dayFrom(since);
  const commit = await repository?.commitId(day === undefined ? since : 'HEAD');
  if (day === undefined && commit === undefined) {
    throw new VaultError(
      'invalid_input',
      `"${since}" is not a day (2026-03-01), an age (7d, 2w, 6m) or a commit${repository ? '' : ' of a vault'}.`,
    );
  }
  if (!repository || !commit)
    return (page) =>
      (page.day('updated') ?? localDay(statOf(`${root}/${page.path}`)?.mtime)) >= (day ?? '');
  if (day !== undefined && pages.every((page) => page.day('updated')))
    return (page) => (page.day('updated') ?? '') >= day;
  const changed = new Set(changedPaths(await commitSnapshot(repository, commit), view.snapshot));
  if (day === undefined) return ({ path }) => changed.has(path);
  const args = [
    'log',
    '-z',
    '--format=',
    '--name-only',
    `--relative=${repository.location.prefix}`,
    `--since=${day} 00:00`,
    ...repository.pathspec,
  ];
  for (const path of records(await repository.run(args))) changed.add(path);
  return (page) => (page.day('updated') ?? (changed.has(page.path) ? day : '')) >= day;
}
