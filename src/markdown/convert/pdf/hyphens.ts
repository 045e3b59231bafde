import { joinsWithoutSpace } from './characters.js';
import type { Line } from './layout.js';

const WORD = /\p{L}+(?:-\p{L}+)*/gu;
const BROKEN = /[\p{L}\p{N}][-‐]$/u;
const ALWAYS_HYPHENATED = new Set(['self', 'well', 'non', 'cross', 'half', 'third']);

/** The document's own spelling tells a hyphen that belongs from one that only breaks a line. */
export function vocabularyOf(lines: readonly Line[]): Set<string> {
  const words = new Set<string>();
  lines.forEach(({ text }, index) => {
    const whole: string[] = text.toLowerCase().match(WORD) ?? [];
    if (BROKEN.test(text)) whole.pop();
    if (BROKEN.test(lines[index - 1]?.text ?? '')) whole.shift();
    for (const word of whole) words.add(word);
  });
  return words;
}

export function joinLines(lines: readonly Line[], vocabulary: ReadonlySet<string>): string {
  return lines
    .map(({ text }, index) => {
      const next = lines[index + 1]?.text;
      if (next === undefined || joinsWithoutSpace(text, next) || /\S[—–]$/.test(text)) return text;
      if (!BROKEN.test(text)) return `${text} `;
      // As in "pre- and post-war".
      if (/^(?:and|or) /.test(next) && !isOneWord(text, next, vocabulary)) return `${text} `;
      return keepsHyphen(text, next, vocabulary) ? text : text.slice(0, -1);
    })
    .join('');
}

function halves(before: string, after: string): [head: string, tail: string] {
  const head = /[\p{L}-]*$/u.exec(before.slice(-60, -1))?.[0] ?? '';
  return [head.toLowerCase(), /^\p{L}*/u.exec(after)?.[0].toLowerCase() ?? ''];
}

function isOneWord(before: string, after: string, vocabulary: ReadonlySet<string>): boolean {
  return vocabulary.has(halves(before, after).join(''));
}

function keepsHyphen(before: string, after: string, vocabulary: ReadonlySet<string>): boolean {
  const [head, tail] = halves(before, after);
  if (head === '' || tail === '') return true;
  if (isOneWord(before, after, vocabulary)) return false;
  if (vocabulary.has(`${head}-${tail}`) || ALWAYS_HYPHENATED.has(head)) return true;
  const changesCase = /\p{Lu}.$/u.test(before) !== /^\p{Lu}/u.test(after);
  if (changesCase || /-(?:of|the|to|by|and|in)$/.test(head)) return true;
  return [head, tail].every((half) => half.length > 2 && vocabulary.has(half));
}
