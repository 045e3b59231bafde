import { mapThree, type Three } from './merge/keyed.js';
import { LineTable } from './position.js';
import { appendBlock, applySplices, replace } from './splice.js';

/** Rewrites the part of a page that the tool keeps, or adds it. The text around it stays. */
export function withMarkedBlock(text: string, name: string, lines: readonly string[]): string {
  const [open, close] = [
    `<!-- vault-tools ${name}: begin -->`,
    `<!-- vault-tools ${name}: end -->`,
  ];
  const block = [open, ...(lines.length > 0 ? ['', ...lines, ''] : []), close].join('\n');
  const [begin, end] = [text.lastIndexOf(open), text.lastIndexOf(close)];
  if (begin < 0 || end < begin) return appendBlock(text, block);
  return applySplices(text, [replace(new LineTable(text).span(begin, end + close.length), block)]);
}

const BLOCK = /^<!-- vault-tools [\w-]+: begin -->$[^]*?^<!-- vault-tools [\w-]+: end -->$/m;

/** The tool writes its block anew each time, so in a merge either side's will do. Ours is kept. */
export function withOurBlock(texts: Three<string>): Three<string> {
  const [ours, theirs] = [texts.ours, texts.theirs].map((text) => BLOCK.exec(text)?.[0]);
  if (ours === undefined || theirs === undefined || BLOCK.exec(texts.base)?.[0] === ours)
    return texts;
  return mapThree(texts, (text) => text.replace(BLOCK, () => ours));
}
