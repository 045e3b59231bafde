// The index and the logs speak of every page. A restricted reader gets them without what is hidden.
import { mapInBatches } from '../../collections.js';
import { markdownAddress, wikiAddress } from '../../markdown/links.js';
import { splitLog } from '../../markdown/log-entries.js';
import { splitLines } from '../../markdown/position.js';
import { fold } from '../../markdown/words.js';
import { idOf, isLog } from '../layout.js';
import type { View } from '../view.js';

function targetsIn(text: string): string[] {
  return Array.from(
    text.matchAll(/\[\[([^[\]\n]+)\]\]|\]\(<?([^()<>\n]+)>?\)/g),
    ([, inside, url]) => (inside ? wikiAddress(inside) : markdownAddress(url ?? ''))?.target ?? '',
  ).filter(Boolean);
}

const WORD = /[\p{L}\p{N}]+/gu;

/** Whether a text has the title, an alias or the file name of a hidden page. */
export async function namingTest(
  whole: View,
  hidden: readonly string[],
): Promise<(text: string) => boolean> {
  const names = await whole.names();
  const wordsOf = (text: string): string[] => fold(text).match(WORD) ?? [];
  const phrases = hidden.flatMap((path) => [idOf(path), ...names.of(path)]).map(wordsOf);
  const [spaced, longest] = [
    new Set(phrases.map((words) => words.join(' '))),
    phrases.reduce((most, { length }) => Math.max(most, length), 0),
  ];
  const openings = new Set(phrases.map(([first]) => first));
  const unspaced = [...spaced].filter((phrase) => /[\u3040-\u9fff].*[\u3040-\u9fff]/.test(phrase));
  return (text) => {
    const words = wordsOf(text);
    return (
      words.some(
        (word, at) =>
          openings.has(word) &&
          Array.from({ length: longest }).some((_, more) =>
            spaced.has(words.slice(at, at + more + 1).join(' ')),
          ),
      ) || unspaced.some((phrase) => words.join(' ').includes(phrase))
    );
  };
}

/**
 * A part stays only if all that it links to is in sight, and it names nothing hidden. A log entry must
 * have a link, too: without one there is no telling what it is about.
 */
export async function shownListing(
  whole: View,
  path: string,
  isShown: (path: string) => boolean,
  names: (text: string) => boolean,
): Promise<string> {
  const lines = splitLines(await whole.exactText(path));
  const isClean = async (text: string): Promise<boolean> => {
    for (const target of targetsIn(text)) {
      const found = await whole.links.resolve(target, path);
      if (
        found.path === undefined ||
        !('candidates' in found ? found.candidates : [found.path]).every(isShown)
      )
        return false;
    }
    return !names(text);
  };
  const kept = async (parts: readonly string[], test = isClean): Promise<string[]> => {
    const verdicts = await mapInBatches(parts, test);
    return parts.filter((_, at) => verdicts[at]);
  };
  const bodyLine = lines[0] === '---' ? lines.indexOf('---', 1) + 1 : 0;
  if (!isLog(path) || !path.endsWith('.md')) {
    // An indented line goes on from the entry above it.
    const items = lines
      .slice(bodyLine)
      .join('\n')
      .split(/\n(?![ \t]+\S)/);
    return `${[...lines.slice(0, bodyLine), ...(await kept(items))].join('\n')}\n`;
  }
  const { head, entries } = splitLog(lines, true);
  const linked = await kept(
    entries,
    async (entry) =>
      targetsIn(entry).length > 0 && !/^.*?\] query \|/.test(entry) && isClean(entry),
  );
  return `${[(await kept(splitLines(head))).join('\n'), ...linked].join('\n\n')}\n`;
}
