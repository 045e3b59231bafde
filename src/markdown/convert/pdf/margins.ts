import { addTo, tally } from '../../../collections.js';
import { bodySize, type Line, type Page } from './layout.js';

const MARGIN_SHARE = 0.2;
const MOST_MARGIN_LINES = 4;
const ROMAN = '(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})';
const PAGE_NUMBER = new RegExp(
  `^[-–— ]*(?:page )?(?:\\d{1,4}|${ROMAN})(?: ?(?:of|/) ?\\d{1,4})?[-–— ]*$`,
  'i',
);
const NUMBERS = new RegExp(`\\d+|\\b${ROMAN}\\b`, 'g');

/** Drops running headers, running footers and page numbers. */
export function withoutMargins(pages: readonly Page[]): Page[] {
  const body = bodySize(pages.flatMap(({ lines }) => lines));
  const byHeight = new Map<number, Line[]>();
  const dropped = new Set<Line>();
  for (const line of pages.flatMap(marginLines)) {
    // The titles of slides and chapters also repeat in one place, but are large.
    if (line.size > body * 1.25) continue;
    if (PAGE_NUMBER.test(line.text)) dropped.add(line);
    addTo(byHeight, Math.round(line.y / 3), line);
  }
  for (const level of byHeight.values()) {
    for (const line of running(level, pages.length)) dropped.add(line);
  }
  return pages.map((page) => ({ ...page, lines: page.lines.filter((it) => !dropped.has(it)) }));
}

/** Of the lines at one height on different pages, those that belong to the page's frame. */
function running(level: Line[], pageCount: number): Line[] {
  const wording = ({ text }: Line): string => text.replace(NUMBERS, '#');
  const counts = tally(level.map(wording));
  const repeated = level.filter((line) => (counts.get(wording(line)) ?? 0) > 1);
  if (repeated.length < Math.max(2, pageCount * 0.25)) return [];
  // A header that names the section is seen only once when the section is short.
  return repeated.length >= level.length * 0.6 ? level : repeated;
}

/** The outermost lines, when a gap sets them apart from the rest of the page. */
function marginLines({ lines, height }: Page): Line[] {
  const down = lines.toSorted((upper, lower) => upper.y - lower.y);
  const top = detached(down, ({ y }) => y < height * MARGIN_SHARE);
  const bottom = detached(down.toReversed(), ({ y }) => y > height * (1 - MARGIN_SHARE));
  return [...top, ...bottom];
}

function detached(inwards: Line[], isInMargin: (line: Line) => boolean): Line[] {
  for (const [index, line] of inwards.slice(0, MOST_MARGIN_LINES).entries()) {
    const next = inwards[index + 1];
    if (!next || !isInMargin(line)) break;
    if (Math.abs(next.y - line.y) > line.size * 1.8) return inwards.slice(0, index + 1);
  }
  return [];
}
