// Users' Markdown that goes into a page with a fixed shape. It keeps its links, code and emphasis,
// but can neither start a section nor hide what follows it.
import { linesOutsideFences } from './fences.js';
import { splitLines } from './position.js';
import { anchorKey } from './links.js';
import { oneLine } from './words.js';

const CODE_OR_OPENER = /\\.|(`+)(?!`).*?[^`]\1(?!`)|`+|<(?=[!?a-z/])|%(?=%)|\$(?=\$)/gi;
const BLOCK_OPENER = /^((?:\s|>|[-*+] |\d+[.)] )*?)(#+(?: |$)|=+ *$|-+ *$|~~~|<{7}|>{7} )/;

function asText(line: string): string {
  const escaped = line.replace(CODE_OR_OPENER, (found, code: string | undefined, at: number) => {
    const kept =
      code ??
      (found.startsWith('\\') || /^<(https?|mailto):[^\s<>]*>/.test(line.slice(at, at + 2000)));
    return kept ? found : found.replace(/./g, '\\$&');
  });
  const title = /^#{1,6} +([^\s*].*)/.exec(escaped)?.[1]?.trimEnd();
  return title ? `**${title}**` : escaped.replace(BLOCK_OPENER, '$1\\$2');
}

/** Any number of paragraphs. A fence stays one only if it is closed. */
export function contained(text: string): string {
  const lines = splitLines(text.trim());
  const unclosed = new Set<string>();
  for (let at = 0; at < lines.length; at++) {
    const [opening = '', indent = '', fence] =
      /^( {0,3})(`{3,}(?!.*`)|~{3,})/.exec(lines[at] ?? '') ?? [];
    const end =
      fence === undefined || unclosed.has(opening)
        ? undefined
        : endOfFence(lines, at, indent, fence);
    if (end !== undefined) at = end;
    else {
      lines[at] = asText(lines[at] ?? '');
      unclosed.add(opening);
    }
  }
  return lines.join('\n');
}

/** Within a list item, a line with less indent would end the fence early. */
function endOfFence(
  lines: readonly string[],
  start: number,
  indent: string,
  fence: string,
): number | undefined {
  for (let at = start + 1; at < lines.length; at++) {
    const line = lines[at] ?? '';
    if (line.trim() !== '' && !line.startsWith(indent)) return undefined;
    if (/^ {0,3}(`+|~+) *$/.test(line) && line.includes(fence)) return at;
  }
  return undefined;
}

/** The text of one list item. */
export function containedLine(text: string): string {
  return asText(oneLine(text))
    .replace(/^(>|[-+*] |\[.\] |[-*_ ]{3,}$)/, '\\$1')
    .replace(/^(\d+)([.)]) /, '$1\\$2 ');
}

/** A body of `##` sections. Those without text are left out. */
export function sectioned(sections: Record<string, string | undefined>): string {
  const filled = Object.entries(sections).filter(([, text]) => text);
  return filled.map(([name, text = '']) => `## ${name}\n\n${text}`).join('\n\n');
}

export function bullets(items: readonly string[] = [], marker = '-'): string {
  return items
    .filter((item) => item.trim())
    .map((item) => `${marker} ${containedLine(item)}`)
    .join('\n');
}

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
