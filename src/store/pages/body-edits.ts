// Where text goes in a page. Each function gives the splice for one kind of edit.
import { VaultError } from '../../errors.js';
import { openFence } from '../../markdown/fences.js';
import { parsePage } from '../../markdown/page.js';
import { splitLines } from '../../markdown/position.js';
import { sectionsOf } from '../../markdown/sections.js';
import { replaceLines, type Splice } from '../../markdown/splice.js';
import { nameKey } from '../../markdown/words.js';
import type { Page } from '../../vault/page.js';
import { oneSection } from '../../vault/section-lookup.js';

const RUNNING = /^\s*([-*+] |\d+[.)] |\|)/;

/** The body, or the text under one heading. `end` is the first line after it. */
export interface Region {
  lines: string[];
  first: number;
  end: number;
  heading?: { line: number; text: string };
}

export function regionOf(page: Page, text: string, section: string | undefined): Region {
  const lines = splitLines(text);
  if (section === undefined)
    return { lines, first: page.frontmatter.bodyLine, end: lines.length + 1 };
  const { heading, end } = oneSection(
    sectionsOf(page.facts.headings, lines.length),
    section,
    page.path,
  );
  return { lines, first: heading.endLine + 1, end, heading };
}

export function appendTo({ lines, first, end }: Region, text: string): Splice {
  let at = end;
  while (at > first && lines[at - 2]?.trim() === '') at--;
  const added = linesOf(text);
  // Text after a fence that was never closed would be code.
  const open = openFence(lines.slice(first - 1, at - 1));
  return replaceLines(at, at, [
    ...(open ? [open] : []),
    ...gapBetween(open ?? lines[at - 2], added[0]),
    ...added,
    ...gapBetween(added.at(-1), lines[at - 1]),
  ]);
}

/** Below the page's title, if it opens with one. */
export function prependTo(
  { lines, first, end, heading }: Region,
  page: Page,
  text: string,
): Splice {
  const [title] = page.facts.headings;
  const titled =
    !heading &&
    title?.level === 1 &&
    lines.slice(first - 1, title.line - 1).every((line) => line.trim() === '');
  let at = titled ? title.endLine + 1 : first;
  while (at < end && lines[at - 1]?.trim() === '') at++;
  const added = linesOf(text);
  return replaceLines(at, at, [
    ...gapBetween(lines[at - 2], added[0]),
    ...added,
    ...gapBetween(added.at(-1), lines[at - 1]),
  ]);
}

/** A section keeps its heading, unless the text begins with that heading itself. */
export async function replaceIn(
  { lines, first, end, heading }: Region,
  text: string,
): Promise<Splice> {
  const added = linesOf(text);
  const { frontmatter, headings } = await parsePage(`${added.join('\n')}\n`);
  if (!heading && frontmatter.properties.length > 0) {
    throw new VaultError(
      'invalid_input',
      'The new body begins with frontmatter, which would make a second block. Give the body alone, and change properties with --set.',
    );
  }
  const [own] = headings;
  const repeats =
    heading !== undefined && own?.line === 1 && nameKey(own.text) === nameKey(heading.text);
  const start = repeats ? heading.line : first;
  const before = repeats || start === 1 || added.length === 0 ? [] : [''];
  return replaceLines(start, end, [...before, ...added, ...(end <= lines.length ? [''] : [])]);
}

function linesOf(text: string): string[] {
  return splitLines(text.trimEnd().replace(/^\s*\n/, ''));
}

/** A blank line, except where one is there already, or a list or table goes on. */
function gapBetween(above: string | undefined, below: string | undefined): string[] {
  if (!above?.trim() || !below?.trim()) return [];
  const [one, other] = [above, below].map((line) => RUNNING.exec(line)?.[1]?.replace(/\d+/, ''));
  return one !== undefined && one === other ? [] : [''];
}
