import { decode, encode } from './encoding.js';
import { LineTable, toLineFeeds, type Position, type Span } from './position.js';

/** An edit as data. Its line ends become those of the file it is applied to. */
export interface Splice extends Span {
  text: string;
}

export function replace({ line, column, endLine, endColumn }: Span, text: string): Splice {
  return { line, column, endLine, endColumn, text };
}

export function insert({ line, column }: Position, text: string): Splice {
  return { line, column, endLine: line, endColumn: column, text };
}

/** Replaces the lines from `first` up to, but not including, `end`. */
export function replaceLines(first: number, end: number, lines: readonly string[]): Splice {
  const text = lines.map((line) => `${line}\n`).join('');
  return { line: first, column: 1, endLine: end, endColumn: 1, text };
}

export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

/** Applies splices and changes no other character. Of two that overlap, the later is left out. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const table = new LineTable(text);
  const lineEnd = lineEndOf(text);
  const lastLine = table.position(text.length).line;
  const edits = splices
    .map((splice) => ({ splice, range: table.range(splice) }))
    .sort((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1]);
  let result = '';
  let cursor = 0;
  let lastLineOpen = /[^\r\n]$/.test(text.slice(-1));
  for (const { splice, range } of edits) {
    if (range[0] < cursor) continue;
    result += text.slice(cursor, range[0]);
    if (splice.line > lastLine && lastLineOpen && splice.text !== '') {
      result += lineEnd;
      lastLineOpen = false;
    }
    result += toLineFeeds(splice.text).replaceAll('\n', lineEnd);
    cursor = range[1];
  }
  return result + text.slice(cursor);
}

/** Adds a block at the end, after one blank line. What was there stays a prefix of the result. */
export function appendBlock(text: string, block: string): string {
  const tail = toLineFeeds(text.slice(-4));
  const gap = text === '' || tail.endsWith('\n\n') ? '' : tail.endsWith('\n') ? '\n' : '\n\n';
  const added = toLineFeeds(`${gap}${block.trimEnd()}\n`);
  return text + added.replaceAll('\n', lineEndOf(text));
}

/** Edits the text in `bytes`, keeping their encoding and byte-order mark. */
export function editBytes(bytes: Buffer, edit: (text: string) => string): Buffer {
  const decoded = decode(bytes);
  const text = edit(decoded.text);
  return text === decoded.text ? bytes : encode({ ...decoded, text });
}
