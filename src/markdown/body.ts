import { createHash } from 'node:crypto';
import type { Heading as HeadingNode, Nodes } from 'mdast';
import type { Body, Fence, Heading, Link } from './facts.js';
import { hiddenRanges, isMasked, mask, type Range } from './hidden-text.js';
import { anchorKey, markdownAddress, wikiAddress, WIKILINK } from './links.js';
import { LineTable } from './position.js';
import { syntaxTree } from './syntax-tree.js';
import { countWords } from './words.js';

/** What remark settles about a text. */
interface Survey {
  /** Code, HTML and link destinations: nothing in them is a link or a tag. */
  opaque: Range[];
  tableRows: Range[];
  links: { range: Range; style: Link['style']; url: string; label?: string; embed: boolean }[];
  headings: { range: Range; level: number; text: string; source: string }[];
  fences: { range: Range; language: string }[];
  htmlIds: string[];
}

/** `text` has line feeds for line ends, and blank lines in place of its frontmatter. */
export function parseBody(text: string): Body {
  const table = new LineTable(text);
  const survey = surveyOf(text);
  const withoutCode = mask(text, survey.opaque);
  const hidden = hiddenRanges(withoutCode);
  const visible = mask(withoutCode, hidden);
  const uncommented = mask(text, hidden);
  const shown = ({ range }: { range: Range }): boolean => !isMasked(uncommented, range[0]);

  const links = wikilinks(text, visible, survey.tableRows, table);
  const outsideWikilinks = mask(
    uncommented,
    links.map((link) => table.range(link)),
  );
  for (const { range, style, url, label, embed } of survey.links) {
    const address = isMasked(outsideWikilinks, range[0]) ? undefined : markdownAddress(url);
    if (!address) continue;
    const extras = { ...(label && { label }), ...(embed && { embed }) };
    links.push({ ...table.span(...range), style, ...address, ...extras });
  }
  links.sort((a, b) => a.line - b.line || a.column - b.column);

  const headings = survey.headings.filter(shown).map(({ range, level, text, source }): Heading => {
    const differs = anchorKey(source) !== anchorKey(text);
    return { ...table.span(...range), level, text, ...(differs && { source }) };
  });
  const fences = survey.fences.map(({ range, language }): Fence => {
    const { line, endLine } = table.span(...range);
    return { line, endLine, language };
  });
  const linkRanges = links.map((link) => table.range(link));
  const blockIds = withoutCode.match(/(?<=^|[\s\]])\^[\w-]+(?=[ \t]*\|?[ \t]*$)/gm) ?? [];
  const headingWords = headings.reduce((sum, at) => sum + countWords(table.slice(at)), 0);
  return {
    links,
    headings,
    anchors: [...blockIds, ...survey.htmlIds],
    inlineTags: inlineTags(mask(visible, linkRanges)),
    fences,
    words: countWords(text) - headingWords,
    prose: proseHash(text, links, table),
  };
}

function surveyOf(text: string): Survey {
  const survey: Survey = {
    opaque: [],
    tableRows: [],
    links: [],
    headings: [],
    fences: [],
    htmlIds: [],
  };
  const definitions = new Map<string, Survey['links'][number]>();
  const references = new Set<string>();
  const pending: Nodes[] = [syntaxTree(text)];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const range = rangeOf(node);
    if ('children' in node) for (const child of node.children.toReversed()) pending.push(child);
    if (node.type === 'code' || node.type === 'inlineCode' || node.type === 'html') {
      survey.opaque.push(range);
    }
    if (node.type === 'code') survey.fences.push({ range, language: node.lang ?? '' });
    else if (node.type === 'html') {
      survey.htmlIds.push(...(node.value.match(/(?<=\s(?:id|name)=["'])[^"']+/g) ?? []));
    } else if (node.type === 'tableRow') survey.tableRows.push(range);
    else if (node.type === 'heading') survey.headings.push(headingOf(node, text));
    else if (node.type === 'linkReference' || node.type === 'imageReference') {
      references.add(node.identifier);
    } else if (node.type === 'definition') {
      survey.opaque.push(range);
      const link = { range, style: 'definition', url: node.url, embed: false } as const;
      if (!definitions.has(node.identifier)) definitions.set(node.identifier, link);
    } else if (node.type === 'link' || node.type === 'image') {
      const embed = node.type === 'image';
      const last = node.type === 'link' ? node.children.at(-1) : undefined;
      const autolink = text[range[0]] === '<';
      // remark reads `![[a.png]](note)` as an image; the embed in it comes first.
      if (!text.startsWith('![[', range[0])) {
        survey.opaque.push([last && !autolink ? rangeOf(last)[1] : range[0], range[1]]);
      }
      survey.links.push({ range, style: 'markdown', url: node.url, label: textOf(node), embed });
    }
  }
  for (const [name, link] of definitions) if (references.has(name)) survey.links.push(link);
  return survey;
}

/**
 * remark-wiki-link keeps a link's inside from being read as Markdown, but misses embeds, empty
 * labels and links cut by a table cell. All forms are therefore read from the text left visible.
 */
function wikilinks(text: string, visible: string, rows: Range[], table: LineTable): Link[] {
  const rowLines = new Set(rows.map(([start]) => table.position(start).line));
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

function proseHash(text: string, links: Link[], table: LineTable): string {
  const withoutLinks = mask(
    text,
    links.map((link) => table.range(link)),
  );
  // eslint-disable-next-line no-control-regex
  const prose = withoutLinks.replace(/\x1a+/g, '\x1a').trim();
  return createHash('sha1').update(prose).digest('base64').slice(0, 16);
}

function headingOf(node: HeadingNode, text: string): Survey['headings'][number] {
  const [first, last] = [node.children[0], node.children.at(-1)];
  const source = first && last ? text.slice(rangeOf(first)[0], rangeOf(last)[1]) : '';
  const shown = textOf(node)
    .replace(/%%.*?%%/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return { range: rangeOf(node), level: node.depth, text: shown, source };
}

function textOf(node: Nodes): string {
  if ('children' in node) return node.children.map(textOf).join('');
  if (node.type === 'html') return '';
  if (node.type === 'image') return node.alt ?? '';
  const alias = node.data && 'alias' in node.data ? String(node.data.alias) : undefined;
  return alias ?? ('value' in node ? node.value : '');
}

function rangeOf({ position }: Nodes): Range {
  return [position?.start.offset ?? 0, position?.end.offset ?? 0];
}

function isEscaped(text: string, offset: number): boolean {
  let backslashes = 0;
  while (text[offset - backslashes - 1] === '\\') backslashes++;
  return backslashes % 2 === 1;
}
