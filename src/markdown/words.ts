/** Scripts written without spaces, in which a character counts as a word. */
export const UNSPACED = '\\u3040-\\u30ff\\u3400-\\u4dbf\\u4e00-\\u9fff\\uf900-\\ufaff';

const WORD = new RegExp(
  `[${UNSPACED}]|[^\\s\\0-/:-@[-\`{-\\xbf\\u2000-\\u303f][^\\s${UNSPACED}]*`,
  'g',
);
export const ASCII = /^[\0-\x7f]*$/;
const SLUG_BYTES = 80;
const RESERVED_NAME = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

export function countWords(text: string): number {
  let count = 0;
  WORD.lastIndex = 0;
  while (WORD.test(text)) count++;
  return count;
}

/** The form in which names are compared: without letter case or Unicode normal form. */
export function fold(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  return text.normalize('NFD').toUpperCase().toLowerCase().normalize('NFC');
}

/** Drops all else. A pattern with Unicode classes takes milliseconds to compile, so ASCII has its own. */
export function lettersAndDigits(text: string): string {
  return text.replace(ASCII.test(text) ? /[^a-zA-Z\d]+/g : /[^\p{L}\p{N}]+/gu, '');
}

/** The form in which titles and aliases are compared. */
export function nameKey(name: string): string {
  return fold(name).replace(/\s+/g, ' ').trim();
}

/** The form in which a choice is recognised, so that `In progress` is `in_progress`. */
export function spelling(choice: string): string {
  return fold(choice)
    .trim()
    .replace(/[\s_-]+/g, '-')
    .replace(/^org(anization)?$/, 'organisation')
    .replace(/^canceled$/, 'cancelled');
}

export function snakeCase(name: string): string {
  return name.replace(/[- ]|(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase();
}

/** A file name for a title, in the title's own script, that every system can check out. */
export function slugify(title: string): string {
  const words = title.normalize('NFC').toLowerCase().replace(/['’]/g, '');
  const slug = cutToBytes(words.replace(/[^\p{L}\p{N}\p{M}]+/gu, '-'), SLUG_BYTES);
  const trimmed = slug.replace(/^-|-$/g, '');
  if (trimmed === '') return 'untitled';
  return RESERVED_NAME.test(trimmed) ? `${trimmed}-page` : trimmed;
}

export function cutToBytes(text: string, bytes: number): string {
  let kept = '';
  for (const character of text) {
    if (Buffer.byteLength(kept + character) > bytes) break;
    kept += character;
  }
  return kept;
}

/** One line without control characters, so that the text cannot start an entry or a trailer. */
export function oneLine(text: string): string {
  return text.replace(/[\0-\x1f\x7f-\x9f\s]+/g, ' ').trim(); // eslint-disable-line no-control-regex
}

/** At most `length` characters, cut at a word where there is one, and marked as cut. */
export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const head = text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '');
  const space = head.lastIndexOf(' ');
  return `${space > length / 2 ? head.slice(0, space) : head}…`;
}

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : many}`;
}
