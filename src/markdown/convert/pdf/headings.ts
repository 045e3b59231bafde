import { totalLength } from './layout.js';
import { BULLET, DOT_LEADER, type Paragraph } from './paragraphs.js';

const SECTION_NUMBER = /^(?:\d{1,2}|[A-Z](?=\.\d))((?:\.\d{1,2})*)\.? /;
const CAPTION = /^(?:fig(?:ure|\.)?|table|algorithm|listing) ?\d/i;
// Small capitals, as journals set their sections, differ from the body in neither size nor weight.
const CAPITALS_SECTION = /^(?:[IVX]{1,4}\.|\d{1,2}(?:\.\d{1,2})*\.?) \p{Lu}{3}[\p{Lu} ,:&-]*$/u;

/** The level of each paragraph that is a heading: the larger its type, the higher. */
export function headingLevels(paragraphs: Paragraph[], body: number): Map<Paragraph, number> {
  const lines = paragraphs.flat();
  const isBoldRare =
    totalLength(lines.filter(({ face }) => face === 'bold')) < totalLength(lines) / 2;
  const headings = paragraphs.filter((paragraph, index) =>
    isHeading(paragraph, paragraphs[index + 1], body, isBoldRare),
  );
  const ranks = [...new Set(headings.map((it) => rankOf(it, body)))].sort((a, b) => b - a);
  const levels = levelsOf(
    ranks,
    headings.map((it) => rankOf(it, body)),
  );
  return new Map(headings.map((it) => [it, levels.get(rankOf(it, body)) ?? 1]));
}

function isHeading(
  paragraph: Paragraph,
  next: Paragraph | undefined,
  body: number,
  isBoldRare: boolean,
): boolean {
  const text = paragraph.map((line) => line.text).join(' ');
  const { size } = paragraph[0];
  if (paragraph.length > 3 || text.length > 200 || !/\p{L}{2}|\p{Lu}\d/u.test(text)) return false;
  if (DOT_LEADER.test(text) || BULLET.test(text) || CAPTION.test(text)) return false;
  if (size >= body * 1.3) return true;
  if (/[,;@]$|@\w/.test(text) || text.length > 120) return false;
  if (size >= body * 1.15) return !text.endsWith('.');
  if (!next || size < body * 0.75) return false;
  if (CAPITALS_SECTION.test(text)) return true;
  // A number at the end is a page in a table of contents, or a figure in a row of results.
  const isLabel = /^\p{Ll}|[.:]$|\d.* [\d.]+$/u.test(text);
  const isBold = isBoldRare && paragraph.every(({ face }) => face === 'bold');
  const isNumbered = SECTION_NUMBER.test(text) || /^[A-Z]\. /.test(text);
  return isBold && !isLabel && (size >= body * 0.95 || isNumbered);
}

/** Among headings of one size, "2.1" ranks below "2". */
function rankOf([{ size, text }]: Paragraph, body: number): number {
  const dots = SECTION_NUMBER.exec(text)?.[1]?.split('.').length ?? 1;
  return Math.round(Math.max(size, body)) * 10 - dots;
}

/** A size used in one spot only, as on a cover or for authors, does not push sections down. */
function levelsOf(ranks: number[], uses: number[]): Map<number, number> {
  const levels = new Map<number, number>();
  let level = 1;
  for (const rank of ranks) {
    levels.set(rank, level);
    const stretch = uses.slice(uses.indexOf(rank), uses.lastIndexOf(rank) + 1);
    const isRare =
      uses.length > 10 && stretch.length < uses.length / 2 && stretch.every((use) => use === rank);
    if (level === 1 || !isRare) level++;
  }
  return levels;
}
