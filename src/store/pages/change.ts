// Changing a page in a draft, with the upkeep that goes with it: its date and its index entry.
import { linkLabel } from '../../markdown/escape.js';
import { splitLines } from '../../markdown/position.js';
import { replaceLines } from '../../markdown/splice.js';
import { inWiki, isLog } from '../../vault/layout.js';
import { bodyIn, type Page } from '../../vault/page.js';
import type { Draft } from '../draft.js';
import { entryFor, summaryFor } from '../index/entries.js';
import { setProperties } from './properties.js';

/** Runs `edit`, then dates the page if its body changed, and brings its index entry up to date. */
export async function changePage(
  draft: Draft,
  path: string,
  edit: (page: Page) => Promise<void>,
): Promise<void> {
  const [before, oldBody] = [await draft.page(path), await bodyOf(draft, path)];
  await edit(before);
  const after = await draft.page(path);
  const dated =
    after.property('updated') !== undefined && after.text('updated') === before.text('updated');
  if (
    dated &&
    !after.structural &&
    after.frontmatter.understood &&
    oldBody.trim() !== (await bodyOf(draft, path)).trim()
  ) {
    if (after.day('updated') !== draft.day)
      await setProperties(draft, path, { updated: draft.day });
  }
  await refreshEntry(draft, before, after);
}

export async function bodyOf(draft: Draft, path: string): Promise<string> {
  const { frontmatter } = await draft.page(path);
  return bodyIn(await draft.text(path), frontmatter);
}

/** Changes the parts of an entry that the tool would have written, and leaves what people wrote. */
async function refreshEntry(draft: Draft, before: Page, after: Page): Promise<void> {
  if (!inWiki(after.path) || isLog(after.path) || entryFor(before) === entryFor(after)) return;
  const { view } = draft;
  const [oldSummary, newSummary] = [before, after]
    .map((page) => summaryFor(page))
    .map((text) => (text ? ` — ${text}` : ''));
  for (const part of (await view.links.index()).parts.keys()) {
    const lines = splitLines(await draft.text(part));
    const splices = (await view.links.from(part)).flatMap(({ path, link }) => {
      const line = lines[link.line - 1] ?? '';
      if (path !== after.path || link.property !== undefined) return [];
      const [head, tail] = [line.slice(0, link.endColumn - 1), line.slice(link.endColumn - 1)];
      const titled = link.label === linkLabel(before.title) && head.endsWith(`${link.label}]]`);
      const start = titled
        ? `${head.slice(0, -(link.label?.length ?? 0) - 2)}${linkLabel(after.title)}]]`
        : head;
      return replaceLines(link.line, link.line + 1, [
        start + (tail === oldSummary && link.column <= 6 ? (newSummary ?? '') : tail),
      ]);
    });
    await draft.splice(part, splices);
  }
}
