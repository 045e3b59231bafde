import { codeBlock } from '../../fences.js';
import { escapeInline, escapeLineStart, heading, joinBlocks } from '../syntax.js';
import { headingLevels } from './headings.js';
import { joinLines, vocabularyOf } from './hyphens.js';
import { bodySize, type Page, totalLength } from './layout.js';
import { withoutMargins } from './margins.js';
import { BULLET, NUMBERED, type Paragraph, toParagraphs } from './paragraphs.js';

export function renderPages(framed: readonly Page[]): string {
  const pages = withoutTypewriting(withoutMargins(framed));
  const lines = pages.flatMap((page) => page.lines);
  const body = bodySize(lines);
  const vocabulary = vocabularyOf(lines);
  const paragraphs = toParagraphs(pages, body);
  const levels = headingLevels(paragraphs, body);
  const blocks = paragraphs.map((paragraph) => {
    const level = levels.get(paragraph);
    if (!level && paragraph.every(({ face }) => face === 'mono')) return listing(paragraph);
    const text = joinLines(paragraph, vocabulary);
    return level ? heading(level, escapeInline(text)) : prose(text);
  });
  // Stamps and axis labels go last, where they cut no sentence in two.
  const turned = new Set(pages.map((page) => joinLines(page.turned, vocabulary)));
  return joinBlocks([...blocks, ...[...turned].filter(Boolean).map(prose)]);
}

/** Fixed-width type marks code only where the prose is set in something else. */
function withoutTypewriting(pages: Page[]): Page[] {
  const all = pages.flatMap(({ lines }) => lines);
  const fixed = all.filter(({ face }) => face === 'mono');
  if (totalLength(fixed) < totalLength(all) * 0.85) return pages;
  return pages.map((page) => ({
    ...page,
    lines: page.lines.map((line) => (line.face === 'mono' ? { ...line, face: 'plain' } : line)),
  }));
}

function prose(text: string): string {
  const marker = BULLET.exec(text)?.[0] ?? NUMBERED.exec(text)?.[0] ?? '';
  const rest = text.slice(marker.length).replace(/(?: ?\.){5,} ?/g, ' … ');
  return (BULLET.test(marker) ? '- ' : marker) + escapeLineStart(escapeInline(rest.trim()));
}

function listing(lines: Paragraph): string {
  const margin = lines.reduce((least, { left }) => Math.min(least, left), Infinity);
  const indented = lines.map(({ text, left, size }) => {
    const columns = Math.round((left - margin) / (size * 0.55));
    return ' '.repeat(columns <= 40 ? columns : 0) + text;
  });
  return codeBlock(indented.join('\n'));
}
