import { anchorKey } from '../../markdown/links.js';
import { sectionsOf } from '../../markdown/sections.js';
import type { Draft } from '../draft.js';
import { appendTo, regionOf } from './body-edits.js';
import { changePage } from './change.js';

/** Adds to the first section of this name, which is made at the end if the page has none. */
export function appendToSection(
  draft: Draft,
  path: string,
  name: string,
  text: string,
): Promise<void> {
  return changePage(draft, path, async (page) => {
    const body = regionOf(page, await draft.text(path), undefined);
    const section = sectionsOf(page.facts.headings, body.lines.length).find(
      ({ heading }) => heading.level > 1 && anchorKey(heading.text) === anchorKey(name),
    );
    const splice = section
      ? appendTo({ ...body, first: section.heading.endLine + 1, end: section.end }, text)
      : appendTo(body, `## ${name}\n\n${text}`);
    await draft.splice(path, [splice]);
  });
}
