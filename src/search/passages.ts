import { tally } from '../collections.js';
import type { Heading } from '../markdown/facts.js';
import { splitLines } from '../markdown/position.js';
import { sectionsOf } from '../markdown/sections.js';
import { countWords } from '../markdown/words.js';
import { fromText, type Derivation } from '../vault/derived.js';
import type { Page } from '../vault/page.js';
import { tokensOf } from './tokenizer.js';

const PASSAGE_WORDS = 250;

/** Terms with their counts, as ` term:count term:count`, which can be searched without parsing. */
export type Bag = [length: number, terms: string];

export interface Passage {
  line: number;
  end: number;
  heading: string | null;
  headingTerms: Bag;
  terms: Bag;
}

export function bagOf(text: string): Bag {
  const tokens = tokensOf(text);
  const counts = tally(tokens.map(({ term }) => term));
  const length = tokens.filter(({ stop }) => !stop).length;
  return [length, Array.from(counts, ([term, count]) => ` ${term}:${count}`).join('')];
}

export function countIn([, terms]: Bag, term: string): number {
  const at = terms.indexOf(` ${term}:`);
  return at < 0 ? 0 : parseInt(terms.slice(at + term.length + 2, at + term.length + 12));
}

/** A page's sections, the long ones cut at paragraphs. There is always at least one. */
export function passagesOf({ facts }: Page): Derivation<Passage[]> {
  const cut = (text: string): Passage[] => {
    const lines = splitLines(text);
    const sections = sectionsOf(facts.headings, lines.length);
    const trails = new Map(sections.map(({ heading, trail }) => [heading.line, trail]));
    const passages: Passage[] = [];
    let [first, words] = [facts.frontmatter.bodyLine, 0];
    let trail: Heading[] = [];
    const close = (end: number): void => {
      const body = lines.slice(Math.max(first - 1, trail.at(-1)?.endLine ?? 0), end - 1).join('\n');
      const opensSubsection = (trails.get(end)?.length ?? 0) > trail.length;
      if (
        body.trim() !== '' ||
        (trail.length > 0 && !opensSubsection) ||
        (end > lines.length && passages.length === 0)
      ) {
        const headingTerms = bagOf(trail.map((heading) => heading.text).join(' '));
        passages.push({
          line: first,
          end,
          heading: trail.at(-1)?.text ?? null,
          headingTerms,
          terms: bagOf(withoutLinkPaths(body)),
        });
      }
      [first, words] = [end, 0];
    };
    for (let line = first; line <= lines.length; line++) {
      const text = lines[line - 1] ?? '';
      if (trails.has(line) || words > (text.trim() === '' ? PASSAGE_WORDS : PASSAGE_WORDS * 2))
        close(line);
      trail = trails.get(line) ?? trail;
      words += countWords(text);
    }
    close(lines.length + 1);
    return passages;
  };
  return fromText({ name: 'passages', fanOut: 2 }, cut, () => cut(''));
}

/** The folders in a link are not what the page says. */
function withoutLinkPaths(text: string): string {
  return text.replace(
    /\[\[(?:wiki|memory|raw)\/(?:[^[\]|/]*\/)*([^[\]|]*?)(?:\.md)?(?=[|#\]\\])/g,
    '[[$1',
  );
}
