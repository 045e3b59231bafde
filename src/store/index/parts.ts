// Sub-indexes. They lie beside wiki/index.md, so a relative link means the same in any of them.
import { composePage } from '../../markdown/compose.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { linesOutsideFences } from '../../markdown/fences.js';
import { slugify } from '../../markdown/words.js';
import { pageLength } from '../../rules/hard/page-length.js';
import { activeRules } from '../../rules/settings.js';
import { isIndexPartName } from '../../vault/layout.js';
import type { Draft } from '../draft.js';
import { newProperties } from '../new-page.js';

/** The frontmatter and heading of a part. */
const HEAD_LINES = 13;
const SMALLEST_LIMIT = 40;

export const LIST_ITEM = /^([-*+]|\d+[.)])\s/;

/** The length at which an index file is split. */
export function lineLimit({ policy }: Draft, wanted?: number): number {
  const options =
    activeRules(policy).find(({ rule }) => rule === pageLength)?.options ?? pageLength.options;
  return Math.max(
    SMALLEST_LIMIT,
    Math.min(wanted ?? Number(options?.index_warn), Number(options?.block)),
  );
}

/** Parts are not filled to the limit, which leaves room for entries added by hand or by a merge. */
export function fillLevel(limit: number): number {
  return Math.floor(limit * 0.8);
}

/** The links on these lines that lead to a part, by line. */
export async function pointersIn(
  draft: Draft,
  file: string,
  [first, end]: readonly [number, number],
): Promise<Map<number, string>> {
  const pointers = new Map<number, string>();
  const indexes = new Set((await draft.base.names()).ofType('index'));
  for (const { line, target, property } of (await draft.page(file)).facts.links) {
    if (line < first || line >= end || property !== undefined || !/index-/i.test(target)) continue;
    const path = draft.has(target) ? target : draft.base.resolver.resolve(target, file).path;
    if (path === undefined || path === file || !isIndexPartName(path) || !draft.has(path)) continue;
    const isIndex = draft.writes.has(path)
      ? (await draft.page(path)).type === 'index'
      : indexes.has(path);
    if (isIndex) pointers.set(line, path);
  }
  return pointers;
}

/** Writes the lines into as many new parts as they need, and returns the entries that lead to those. */
export async function packIntoParts(
  draft: Draft,
  section: string,
  lines: readonly string[],
  limit: number,
): Promise<string[]> {
  const chunks: string[][] = [];
  for (const block of blocksOf(lines)) {
    const last = chunks.at(-1);
    if (last && last.length + block.length <= fillLevel(limit) - HEAD_LINES) last.push(...block);
    else chunks.push(block);
  }
  const names = await draft.base.names();
  let number = 0;
  return chunks.map((chunk) => {
    let path: string;
    let title: string;
    do {
      number++;
      path = `wiki/index-${slugify(section)}${number > 1 ? `-${number}` : ''}.md`;
      title = `Index: ${section}${number > 1 ? ` ${number}` : ''}`;
    } while (draft.has(path) || names.titled(title).some((other) => draft.has(other)));
    const properties = newProperties(draft, {
      title,
      type: 'index',
      status: 'active',
      tags: ['type/index'],
    });
    draft.put(
      path,
      composePage(properties, `# ${literal(title)}\n\n${chunk.join('\n').replace(/^\n+/, '')}`),
    );
    return `- ${linkTo(path, title)} — a part of this index`;
  });
}

/** Runs of lines that must stay together: an item with what is under it, a fence, a comment. */
function blocksOf(lines: readonly string[]): string[][] {
  const outside = new Set(linesOutsideFences(lines).map(({ line }) => line - 1));
  const blocks: string[][] = [];
  let comments = 0;
  lines.forEach((line, index) => {
    const opens =
      LIST_ITEM.test(line) || line.startsWith('#') || (/^\S/.test(line) && lines[index - 1] === '');
    const last = blocks.at(-1);
    const heldOver = last?.every((held) => held === '' || held.startsWith('#'));
    if (last && (!opens || heldOver || !outside.has(index) || comments % 2 === 1)) last.push(line);
    else blocks.push([line]);
    if (outside.has(index)) comments += line.match(/<!--|-->|%%/g)?.length ?? 0;
  });
  return blocks.filter((block) => block.some((line) => line.trim() !== ''));
}
