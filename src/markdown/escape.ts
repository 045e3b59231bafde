import { oneLine } from './words.js';

/** Users' text as one line of Markdown that shows as typed: no link, comment, code, tag or HTML. */
export function literal(text: string): string {
  return oneLine(text)
    .replace(/[\\`[\]<*$|]|(?<![\p{L}\p{N}])[_#]|_(?![\p{L}\p{N}])|&(?=#?\w+;)/gu, '\\$&')
    .replace(/([%=~])(?=\1)|(?<=([%=~]))\2/g, '\\$&')
    .replace(/^[-+>=]/, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}

/** Text for inside a wikilink, where a backslash escapes nothing. */
export function linkLabel(text: string): string {
  const swaps: Record<string, string> = { '[': '(', ']': ')', '|': '/', '`': "'", '\\': '/' };
  return oneLine(text)
    .replace(/[[\]|`\\]/g, (character) => swaps[character] ?? character)
    .replace(/%(?=%)|\$(?=\$)|<(?=!--)/g, '$& ');
}

/** A heading as a link names it. */
export function anchorText(heading: string): string {
  return linkLabel(heading.replace(/[#^:|[\]\\]|%%/g, ' '));
}

/** A link by full path, so that it is never ambiguous. */
export function linkTo(path: string, label?: string, heading?: string): string {
  const text = linkLabel(label ?? '');
  const anchor = anchorText(heading ?? '');
  if (/[[\]|#^`\p{Cc}]|%%|\$\$/u.test(path)) {
    return `[${literal(label ?? path)}](${encodePath(path)}${anchor ? `#${encodeSegment(anchor)}` : ''})`;
  }
  return `[[${path}${anchor ? `#${anchor}` : ''}${text ? `|${text}` : ''}]]`;
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeSegment).join('/');
}

/** Escapes what would end or change a Markdown link's address, and leaves other scripts readable. */
export function encodeSegment(segment: string): string {
  return segment.replace(/[^\w.~\-\u00a1-\uffff]/g, (character) =>
    character > '\x7f'
      ? encodeURIComponent(character)
      : `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}

/** A YAML scalar that reads back as this string, quoted only when it must be. */
export function yamlString(text: string): string {
  const plain = /^\p{L}[\p{L}\p{N}_/.-]*$/u.test(text) || /^\d{4}-\d\d-\d\d$/.test(text);
  const keyword = /^(true|false|null|yes|no|on|off|y|n)$/i.test(text);
  return plain && !keyword ? text : yamlQuoted(text);
}

export function yamlQuoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
