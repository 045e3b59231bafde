import { groupBy } from '../../collections.js';
import { composePage } from '../../markdown/compose.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { anchorKey } from '../../markdown/links.js';
import { splitLines } from '../../markdown/position.js';
import { appendBlock, replaceLines } from '../../markdown/splice.js';
import { shorten } from '../../markdown/words.js';
import { INDEX, inWiki, isLog } from '../../vault/layout.js';
import { sectionFor } from '../../vault/page-types.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import type { Draft } from '../draft.js';
import { newProperties } from '../new-page.js';
import { fillLevel, LIST_ITEM, lineLimit, packIntoParts, pointersIn } from './parts.js';
import { splitIfLong } from './split.js';

export const STANDARD_SECTIONS = ['Sources', 'Concepts', 'Entities', 'Comparisons'];

const INTRODUCTION = '# Vault Index\n\nEvery wiki page, by type. Start here, and follow the links.';

type Lines = readonly [first: number, end: number];

export function ensureIndex(draft: Draft): void {
  if (draft.has(INDEX)) return;
  const properties = newProperties(draft, {
    title: 'Vault Index',
    type: 'index',
    status: 'active',
    tags: ['type/index'],
  });
  draft.put(INDEX, composePage(properties, [INTRODUCTION, ...STANDARD_SECTIONS].join('\n\n## ')));
}

export function summaryFor(page: Page): string | undefined {
  const summary = page.text('summary');
  return summary && literal(shorten(summary, 200));
}

/** `written` is Markdown from an earlier entry, for a page that has no `summary`. */
export function entryFor(page: Page, written?: string): string {
  const text = summaryFor(page) ?? written;
  return `- ${linkTo(page.path, shorten(page.title, 200))}${text ? ` — ${text}` : ''}`;
}

export async function unlistedPages(view: View): Promise<string[]> {
  const { listed } = await view.links.index();
  return view.pagePaths.filter(
    (path) => inWiki(path) && path !== INDEX && !isLog(path) && !listed.has(path),
  );
}

/** Lists those of the pages that the index lacks, and returns them. Nothing else in it changes. */
export async function addToIndex(draft: Draft, only?: readonly string[]): Promise<string[]> {
  const wanted = only && new Set(only);
  const missing = async (): Promise<Page[]> =>
    draft.view.pages((await unlistedPages(draft.view)).filter((path) => wanted?.has(path) ?? true));
  const pages = await missing();
  // Listing a sub-index lists all that is in it.
  const indexes = pages.filter(({ structural }) => structural);
  await listPages(draft, indexes);
  await listPages(draft, indexes.length > 0 ? await missing() : pages);
  return pages.map(({ path }) => path);
}

export async function listPages(
  draft: Draft,
  pages: readonly Page[],
  written?: ReadonlyMap<string, string>,
): Promise<void> {
  if (pages.length === 0) return;
  ensureIndex(draft);
  const limit = lineLimit(draft);
  for (const [section, own] of groupBy(pages, ({ type }) => sectionFor(draft.policy, type))) {
    const entries = own.map((page) => entryFor(page, written?.get(page.path)));
    const region = await sectionLines(draft, section);
    const left = await passDown(draft, [INDEX], region, entries, { section, limit });
    await insertEntries(
      draft,
      INDEX,
      region,
      left.length > limit ? await packIntoParts(draft, section, left, limit) : left,
    );
    await splitIfLong(draft, INDEX, limit);
  }
}

/** Fills the last part below these lines, and returns the entries that they must take themselves. */
async function passDown(
  draft: Draft,
  trail: string[],
  region: Lines,
  entries: string[],
  shape: { section: string; limit: number },
): Promise<string[]> {
  const pointers = await pointersIn(draft, trail.at(-1) ?? INDEX, region);
  const part = [...pointers.values()].findLast((path) => !trail.includes(path));
  if (part === undefined) return entries;
  const { length } = splitLines(await draft.text(part));
  const whole: Lines = [(await draft.page(part)).frontmatter.bodyLine, length + 1];
  const own = await passDown(draft, [...trail, part], whole, entries, shape);
  const room = Math.max(0, fillLevel(shape.limit) - length);
  await insertEntries(draft, part, whole, own.slice(0, room));
  await splitIfLong(draft, part, shape.limit);
  return packIntoParts(draft, shape.section, own.slice(room), shape.limit);
}

/** From below the section's heading to the next heading. The section is added if it is missing. */
async function sectionLines(draft: Draft, section: string): Promise<Lines> {
  const { headings } = (await draft.page(INDEX)).facts;
  const { length } = splitLines(await draft.text(INDEX));
  const index = headings.findIndex(
    ({ text }) => anchorKey(text.replace(/\(.*\)$/, '')) === anchorKey(section),
  );
  const heading = headings[index];
  if (heading) return [heading.endLine + 1, headings[index + 1]?.line ?? length + 1];
  await draft.edit(INDEX, (text) => appendBlock(text, `## ${literal(section)}`));
  const end = splitLines(await draft.text(INDEX)).length + 1;
  return [end, end];
}

/** After the last item of the list there, or else at the end. */
async function insertEntries(
  draft: Draft,
  file: string,
  [first, end]: Lines,
  entries: string[],
): Promise<void> {
  if (entries.length === 0) return;
  const lines = splitLines(await draft.text(file));
  const own = lines.slice(first - 1, end - 1);
  const linked = new Set((await draft.page(file)).facts.links.map(({ line }) => line));
  let last = own.findLastIndex((line, index) => LIST_ITEM.test(line) && linked.has(first + index));
  const inList = last >= 0;
  if (inList) while (own[last + 1]?.trim()) last++;
  else last = own.findLastIndex((line) => line.trim() !== '');
  const at = first + last + 1;
  if (/^_No .* yet\._$/.test(own[last] ?? ''))
    return draft.splice(file, [replaceLines(at - 1, at, entries)]);
  const gapAfter = !inList && lines[at - 1]?.trim() ? [''] : [];
  return draft.splice(file, [
    replaceLines(at, at, [...(inList ? [] : ['']), ...entries, ...gapAfter]),
  ]);
}
