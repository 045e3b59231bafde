import { createHash } from 'node:crypto';
import type { Body, Fence, Heading, Link } from './facts.js';
import { hiddenRanges, isMasked, mask, type Range } from './hidden-text.js';
import { anchorKey, markdownAddress, wikiAddress, WIKILINK } from './links.js';
import { LineTable } from './position.js';
import type { Survey } from './survey.js';
import { countWords } from './words.js';

/** `text` has line feeds for line ends, and blank lines in place of its frontmatter. */
export function bodyFacts(text: string, survey: Survey): Body {
  const table = new LineTable(text);
  const withoutCode = mask(text, survey.opaque);
  const hidden = hiddenRanges(withoutCode);
  const visible = mask(withoutCode, hidden);
  const uncommented = mask(text, hidden);
  const shown = ({ range }: Survey['headings'][number]): boolean =>
    !isMasked(uncommented, range[0]);

  const links = wikilinks(text, visible, survey.tableRows, table);
  const wikiRanges = survey.links.length > 0 ? links.map((link) => table.range(link)) : [];
  const outsideWikilinks = mask(uncommented, wikiRanges);
  for (const { range, style, url, label, embed } of survey.links) {
    const address = isMasked(outsideWikilinks, range[0]) ? undefined : markdownAddress(url);
    if (!address) continue;
    const extras = { ...(label && { label }), ...(embed && { embed }) };
    links.push({ ...table.span(...range), style, ...address, ...extras });
  }
  links.sort((a, b) => a.line - b.line || a.column - b.column);

  const headings = survey.headings.filter(shown).map(({ range, level, text, source }): Heading => {
    const differs = source !== text && anchorKey(source) !== anchorKey(text);
    return { ...table.span(...range), level, text, ...(differs && { source }) };
  });
  const fences = survey.fences.map(({ range, language }): Fence => {
    // One that is never closed takes in the blank lines after it.
    const { line, endLine } = table.span(
      range[0],
      range[0] + text.slice(...range).trimEnd().length,
    );
    return { line, endLine, language };
  });
  const linkRanges = links.map((link) => table.range(link));
  const blockIds = withoutCode.match(/\^(?<=(?:^|[\s\]]).)[\w-]+(?=[ \t]*(?:\|[ \t]*)?$)/gm) ?? [];
  const headingWords = headings.reduce((sum, at) => sum + countWords(table.slice(at)), 0);
  return {
    links,
    headings,
    anchors: [...blockIds, ...survey.htmlIds],
    inlineTags: /#[^\s#]/.test(visible) ? inlineTags(mask(visible, linkRanges)) : [],
    fences,
    words: countWords(text) - headingWords,
    prose: proseHash(text, linkRanges),
    ...(survey.rough[0] !== undefined && { roughFrom: table.position(survey.rough[0]).line }),
  };
}

/**
 * remark-wiki-link keeps a link's inside from being read as Markdown, but misses embeds, empty
 * labels and links cut by a table cell. All forms are therefore read from the text left visible.
 */
function wikilinks(text: string, visible: string, rows: number[], table: LineTable): Link[] {
  const rowLines = new Set(rows.map((start) => table.position(start).line));
  for (const line of spoiledTableLines(visible, table)) rowLines.add(line);
  const links: Link[] = [];
  for (const match of visible.matchAll(WIKILINK)) {
    const end = match.index + match[0].length;
    const open = match.index + match[0].indexOf('[');
    const address = wikiAddress(text.slice(open + 2, end - 2));
    if (!address || isEscaped(text, open)) continue;
    const embed = open > match.index && !isEscaped(text, match.index);
    const start = embed ? match.index : open;
    const span = table.span(start, end);
    const link: Link = { ...span, style: 'wiki', ...address, ...(embed && { embed }) };
    if (rowLines.has(span.line)) {
      link.table = true;
      const pipes = [...text.slice(start, end).matchAll(/(?<!\\)\|/g)];
      if (pipes.length > 0) link.barePipes = pipes.map(({ index }) => span.column + index);
    }
    links.push(link);
  }
  return links;
}

/** A bare pipe in a header's link gives it a cell too many, and remark then sees no table. */
function spoiledTableLines(visible: string, table: LineTable): number[] {
  const tables = visible.matchAll(/^[ >]*\|(?=.*\[\[).*\n[ >]*\|[ :]*-[ :|-]*$(?:\n[ >]*\|.*)*/gm);
  return [...tables].flatMap(({ 0: rows, index }) => {
    const { line } = table.position(index);
    return rows.split('\n').map((_, offset) => line + offset);
  });
}

function inlineTags(visible: string): string[] {
  const found = visible.match(/(?<=^|\s)#[\p{L}\p{N}_][\p{L}\p{N}\p{M}_/-]*/gu) ?? [];
  const numberOrColour = /^#(\d+|(?=.*\d|(.)\2\2)([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8}))$/i;
  return [...new Set(found.filter((tag) => !numberOrColour.test(tag)).map((tag) => tag.slice(1)))];
}

function proseHash(text: string, links: Range[]): string {
  let prose = '';
  let cursor = 0;
  for (const [start, end] of links) {
    if (start >= cursor) prose += `${text.slice(cursor, start)}\0`;
    cursor = Math.max(cursor, end);
  }
  prose = (prose + text.slice(cursor)).trim();
  return createHash('sha1').update(prose).digest('base64').slice(0, 16);
}

function isEscaped(text: string, offset: number): boolean {
  let backslashes = 0;
  while (text[offset - backslashes - 1] === '\\') backslashes++;
  return backslashes % 2 === 1;
}
