import { backticksAround } from '../fences.js';

// Only what would be read as syntax is escaped, so that snake_case and [12] stay easy to search.
const INLINE_SYNTAX = new RegExp(
  [
    /\\(?=[!-/:-@[-`{-~]|$)/, // an escape, or a hard line break
    /`/,
    /(?<! )\*|\*(?! )/,
    /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
    /\[(?=[[^])|(?<=\[)\[|(?<=\])\(/, // wikilinks, footnotes and links
    /<(?=[^\s=])/,
    /&(?=#?\w{1,32};)/,
    /~(?=~)|(?<=~)~/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'gu',
);
const BLOCK_START = /^(?:#{1,6}(?= |$)|>|[-+](?= |$)|[-=|:][-=|: ]*$|\[(?=.*\]:))/;

export function escapeInline(text: string): string {
  return text.replace(INLINE_SYNTAX, '\\$&');
}

/** Keeps a line, already escaped inside, from starting a heading, list, quote or rule. */
export function escapeLineStart(line: string): string {
  return BLOCK_START.test(line) ? `\\${line}` : line.replace(/^(\d{1,9})([.)])(?= |$)/, '$1\\$2');
}

export function heading(level: number, escaped: string): string {
  return `${'#'.repeat(Math.min(level, 6))} ${escaped.replace(/(?<=^| )#+$/, '\\$&')}`;
}

export function codeSpan(code: string): string {
  const ticks = backticksAround(code, 1);
  const padding = code.startsWith('`') || code.endsWith('`') ? ' ' : '';
  return ticks + padding + code + padding + ticks;
}

export function joinBlocks(blocks: readonly string[]): string {
  return blocks.length === 0 ? '' : `${blocks.join('\n\n')}\n`;
}
