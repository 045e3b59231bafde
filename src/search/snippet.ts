import { FENCE_START } from '../markdown/fences.js';
import { shorten } from '../markdown/words.js';
import { eachTerm } from './tokenizer.js';

const SNIPPET_CHARACTERS = 500;
const OWN_BLOCK = new RegExp(`^\\s*([-*+|#]|\\d+[.)]|${FENCE_START})`);

export interface Snippet {
  line: number;
  endLine: number;
  text: string;
}

/** The part of a passage that holds most of the terms, cut with an ellipsis where it is long. */
export function snippetOf(
  lines: readonly string[],
  passage: { line: number; end: number },
  terms: readonly string[],
): Snippet {
  const own = lines.slice(passage.line - 1, passage.end - 1);
  const wanted = new Set(terms);
  const matches = own.map((line) => {
    const found: { term: string; offset: number }[] = [];
    eachTerm(line, ({ term }, offset) => wanted.has(term) && found.push({ term, offset }));
    return found;
  });
  const merit = own.map((line, index) => {
    const distinct = new Set(matches[index]?.map(({ term }) => term)).size;
    // The heading is shown anyway, so text beneath it is worth more.
    return line.trim() === '' ? -1 : /^#+ /.test(line) ? -0.5 : distinct;
  });
  const best = Math.max(0, merit.indexOf(merit.reduce((a, b) => Math.max(a, b), -1)));

  let first = best;
  const continues = (index: number): boolean =>
    !OWN_BLOCK.test(own[index] ?? '') && /^\s*[^\s#]/.test(own[index - 1] ?? '');
  while (continues(first) && own.slice(first - 1, best + 1).join('\n').length < SNIPPET_CHARACTERS)
    first--;
  let text =
    first === best
      ? aroundMatches(own[best] ?? '', matches[best] ?? [])
      : own.slice(first, best + 1).join('\n');
  let last = best;
  while (last + 1 < own.length && text.length + (own[last + 1]?.length ?? 0) < SNIPPET_CHARACTERS)
    text += `\n${own[++last] ?? ''}`;
  while (last > best && own[last]?.trim() === '') last--;
  const cut =
    own.slice(last + 1).some((line) => line.trim() !== '') && !text.trimEnd().endsWith('…');
  const line = Math.min(passage.line + first, Math.max(lines.length, 1));
  return { line, endLine: line + last - first, text: text.trim() + (cut ? ' …' : '') };
}

/** Of a long line, the stretch with the most distinct terms, from the start of its sentence. */
export function aroundMatches(
  line: string,
  matches: readonly { term: string; offset: number }[],
): string {
  if (line.length <= SNIPPET_CHARACTERS) return line;
  let [from, most] = [0, 0];
  matches.slice(0, 500).forEach(({ offset }, index) => {
    const near = matches
      .slice(index, index + 50)
      .filter((other) => other.offset < offset + SNIPPET_CHARACTERS / 2);
    const distinct = new Set(near.map(({ term }) => term)).size;
    if (distinct > most) [from, most] = [offset, distinct];
  });
  const lead = line.slice(Math.max(0, from - 200), from);
  const sentence =
    /^.*(?:[.!?] |[。！？])/.exec(lead)?.[0].length ?? (from > 200 ? lead.indexOf(' ') + 1 : 0);
  const start = from - lead.length + sentence;
  return (start > 0 ? '… ' : '') + shorten(line.slice(start), SNIPPET_CHARACTERS);
}
