// Reads back the sections and lists of a page with a fixed shape, without parsing it.
import { linesOutsideFences } from './fences.js';
import { anchorKey } from './links.js';
import { splitLines } from './position.js';

/** The text under the first `#` heading of this name, without comments. Empty if there is none. */
export function sectionText(text: string, name: string): string {
  if (!text.toLowerCase().includes(name.toLowerCase())) return '';
  const lines = splitLines(text);
  const headings = linesOutsideFences(lines).flatMap(({ line, text: own }) => {
    const [, hashes, title = ''] = /^(#{2,6}) +(.*)/.exec(own) ?? [];
    return hashes ? { line, level: hashes.length, key: anchorKey(title) } : [];
  });
  const start = headings.find(({ key }) => key.startsWith(anchorKey(name)));
  if (!start) return '';
  const end = headings.find(({ line, level }) => line > start.line && level <= start.level);
  return withoutComments(lines.slice(start.line, end && end.line - 1).join('\n')).trim();
}

export function withoutComments(text: string): string {
  return text.replace(/(?<!\\)%%[^]*?%%|(?<!\\)<!--[^]*?-->/g, '');
}

/** The texts of a section's list items, each with what is indented below it. */
export function itemsOf(section: string): string[] {
  return Array.from(
    section.matchAll(/^((?:[-*+]|\d+[.)]) +)(\S.*(?:\n+[ \t].*)*)/gm),
    ([, marker = '', text = '']) =>
      text.replace(new RegExp(`\n(\t| {1,${marker.length}})`, 'g'), '\n').trimEnd(),
  );
}
