// Obsidian's comments and mathematics, which CommonMark does not know.

export type Range = readonly [start: number, end: number];

const BLANK = '\x1a';

/** Blanks the ranges and keeps every offset and line end. */
export function mask(text: string, ranges: readonly Range[]): string {
  let result = '';
  let cursor = 0;
  for (const [start, end] of [...ranges].sort((a, b) => a[0] - b[0])) {
    if (end <= cursor) continue;
    const from = Math.max(start, cursor);
    const hidden = text.slice(from, end);
    const blanked = hidden.includes('\n')
      ? hidden.replace(/[^\n]+/g, (run) => BLANK.repeat(run.length))
      : BLANK.repeat(hidden.length);
    result += text.slice(cursor, from) + blanked;
    cursor = end;
  }
  return result + text.slice(cursor);
}

export function isMasked(text: string, offset: number): boolean {
  return text[offset] === BLANK;
}

// As in Pandoc and Obsidian: no space inside either dollar, and no digit after the second,
// so that "$5 or $10" is money.
const INLINE_MATH = /\$(?![\s$])(?:\\.|[^$\\\n]){1,2000}(?<!\s)\$(?!\d)/y;

/** Finds `%% comments %%` and math in text whose code is already masked. */
export function hiddenRanges(text: string): Range[] {
  const ranges: Range[] = [];
  if (!text.includes('$') && !text.includes('%%')) return ranges;
  const opener = /\\[^]|\[\[[^[\]\n]*\]\]|%%|\$\$?/g;
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const end = endOfHidden(text, match[0], match.index);
    if (end === undefined) continue;
    ranges.push([match.index, end]);
    opener.lastIndex = end;
  }
  return ranges;
}

function endOfHidden(text: string, opener: string, start: number): number | undefined {
  if (opener === '$') {
    INLINE_MATH.lastIndex = start;
    return INLINE_MATH.test(text) ? INLINE_MATH.lastIndex : undefined;
  }
  if (opener !== '%%' && opener !== '$$') return undefined;
  const close = text.indexOf(opener, start + 2);
  if (close < 0) return undefined;
  const beginsLine = /(^|\n)[\s>]*$/.test(text.slice(Math.max(0, start - 40), start));
  const leavesParagraph = /\n[ \t]*\n/.test(text.slice(start, close));
  return opener === '$$' && leavesParagraph && !beginsLine ? undefined : close + 2;
}
