// A source's text as plain headings and paragraphs. A scan by lines, because a source may be a
// hundred times the size of a page.
import { stripVTControlCharacters } from 'node:util';
import { linesOutsideFences } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { oneLine, UNSPACED } from '../../markdown/words.js';

export interface Block {
  /** The heading's level, or 0 for a paragraph, list item or table row. */
  level: number;
  text: string;
}

const ITEM = /^\s*(?:[-*+•]\s+(?:\[.\]\s+)?|\d{1,3}[.)]\s+)/;
const WRAPPED_WITHOUT_SPACE = new RegExp(`(?<=[${UNSPACED}，。、]) (?=[${UNSPACED}])`, 'g');

export function blocksOf(body: string, markdown: boolean): Block[] {
  const shown = stripVTControlCharacters(
    markdown ? body.replace(/<!--[^]{0,20000}?-->/g, '') : withNumberedHeadings(body),
  );
  const lines = splitLines(shown);
  const clean = (text: string): string => oneLine(markdown ? plainText(text) : text);
  const blocks: Block[] = [];
  let open: string[] = [];
  let previous = 0;
  const close = (level = 0): void => {
    const text = clean(open.join(' ').replace(WRAPPED_WITHOUT_SPACE, ''));
    if (/[\p{L}\p{N}]/u.test(text)) blocks.push({ level, text });
    open = [];
  };
  for (const { line, text: raw } of linesOutsideFences(lines)) {
    const text = raw.replace(/^(\s*>)+\s?(\[!\w+\][+-]?)?/, '');
    const heading = /^(#{1,6})\s+(.*)/.exec(text);
    const rule = /^\s*([-=*_~])\1{2,}\s*$/.exec(text)?.[1];
    const row = text.startsWith('|');
    if (rule) close(open.length === 1 && line === previous + 1 ? (rule === '=' ? 1 : 2) : 0);
    else {
      if (heading || row || text.trim() === '' || ITEM.test(text) || line > previous + 1) close();
      const cells = row
        ? text
            .split(/(?<!\\)\|/)
            .map((cell) => cell.trim())
            .filter(Boolean)
            .join('; ')
        : undefined;
      if (text.trim() !== '')
        open.push(heading?.[2]?.replace(/\s#+\s*$/, '') ?? cells ?? text.replace(ITEM, ''));
      if (heading || row) close(heading?.[1]?.length);
    }
    previous = line;
  }
  close();
  return blocks;
}

/** In plain text, a short numbered line that stands alone is a heading. */
function withNumberedHeadings(text: string): string {
  return text.replace(
    /(?<=\n\n) {0,8}(\d{1,2}(?:\.\d{1,2})*\.? +\p{Lu}[^\n,;:]{2,70})(?=\n\n)/gu,
    '## $1',
  );
}

function plainText(markdown: string): string {
  return markdown
    .replace(/(?<!\\)!?\[\[(?:[^[\]|]{0,500}\|)?([^[\]]{1,500})\]\]/g, '$1')
    .replace(/(?<!\\)!\[[^[\]]{0,500}\]\([^()]{0,2000}\)|(?<!\\)\[\^[^[\]]{1,50}\]:?/g, '')
    .replace(/(?<!\\)\[([^[\]]{0,500})\](?:\([^()]{0,2000}\)|\[[^[\]]{0,100}\])/g, '$1')
    .replace(/(?<![\\\w])(\*{1,3}|_{1,2}|`|==|~~)(?=\S)(.{1,500}?)(?<=[^\s\\])\1(?!\w)/g, '$2')
    .replace(/(?<!\\)<\/?(?:a|b|br|div|em|i|img|kbd|p|span|strong|sub|sup)\b[^<>]{0,500}>/g, ' ')
    .replace(/\\([!-/:-@[-`{-~])/g, '$1');
}
