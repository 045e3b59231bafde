// Users' Markdown that goes into a page with a fixed shape. It keeps its links, code and emphasis,
// but can neither start a section nor hide what follows it.
import { closes, openingOf, type Opening } from './fences.js';
import { splitLines } from './position.js';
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
    const line = lines[at] ?? '';
    const opening = openingOf(line);
    const indent = /^ */.exec(line)?.[0] ?? '';
    const key = indent + (opening?.marker ?? '');
    const end = opening && !unclosed.has(key) ? closingLine(lines, at, indent, opening) : undefined;
    if (end !== undefined) at = end;
    else {
      lines[at] = asText(line);
      unclosed.add(key);
    }
  }
  return lines.join('\n');
}

/** Within a list item, a line with less indent would end the fence early. */
function closingLine(
  lines: readonly string[],
  start: number,
  indent: string,
  opening: Opening,
): number | undefined {
  for (let at = start + 1; at < lines.length; at++) {
    const line = lines[at] ?? '';
    if (line.trim() !== '' && !line.startsWith(indent)) return undefined;
    if (closes(line, opening)) return at;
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
