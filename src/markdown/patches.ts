import { VaultError } from '../errors.js';
import { LineTable, toLineFeeds } from './position.js';
import { replace, type Splice } from './splice.js';
import { oneLine, shorten } from './words.js';

export interface Patch {
  find: string;
  replace: string;
}

type Range = [start: number, end: number];

/**
 * Finds the one place for a patch within the first of `regions` that has any: exactly, or failing
 * that with any white space for any other. `text` has line feeds for line ends.
 */
export function locatePatch(
  text: string,
  patch: Patch,
  regions: readonly Range[],
  path: string,
): Splice {
  const find = toLineFeeds(patch.find);
  if (find.trim() === '') throw new VaultError('invalid_input', 'The text to find is empty.');
  const table = new LineTable(text);
  for (const search of [exactMatches, looseMatches]) {
    for (const [start, end] of regions) {
      const found = search(text.slice(start, end), find).map(([from, to]) =>
        table.span(start + from, start + to),
      );
      if (found.length > 1)
        throw several(
          text,
          found.map(({ line }) => line),
          find,
          path,
        );
      if (!found[0]) continue;
      return replace(
        found[0],
        search === exactMatches ? patch.replace : withoutSharedMargins(find, patch.replace),
      );
    }
  }
  const candidates = nearestLines(text, find);
  const hint = candidates.length > 0 ? ` The nearest lines:\n${candidates.join('\n')}` : '';
  throw new VaultError(
    'not_found',
    `${path} does not hold "${shorten(oneLine(find), 80)}", so nothing was changed.${hint}`,
    { candidates },
  );
}

function exactMatches(text: string, find: string): Range[] {
  const found: Range[] = [];
  for (let at = text.indexOf(find); at >= 0 && found.length < 1000; at = text.indexOf(find, at + 1))
    found.push([at, at + find.length]);
  return found;
}

function looseMatches(text: string, find: string): Range[] {
  const offsets: number[] = [];
  let squeezed = '';
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    for (let at = 0; at <= word.length; at++) offsets.push(index + at);
    squeezed += `${word} `;
  }
  const wanted = find.trim().replace(/\s+/g, ' ');
  return exactMatches(squeezed, wanted).map(([from, to]) => [offsets[from] ?? 0, offsets[to] ?? 0]);
}

/** A loose match leaves the white space around it in place, so the replacement must not add it again. */
function withoutSharedMargins(find: string, replacement: string): string {
  const start = /^\s/.test(find) ? replacement.trimStart() : replacement;
  return /\s/.test(find.slice(-1)) ? start.trimEnd() : start;
}

function several(text: string, lineNumbers: number[], find: string, path: string): VaultError {
  const lines = text.split('\n');
  const candidates = lineNumbers.slice(0, 10).map((line) => describe(line, lines[line - 1] ?? ''));
  const message = `${path} holds "${shorten(oneLine(find), 80)}" ${lineNumbers.length} times, so nothing was changed. Add some of the text around one of them:`;
  return new VaultError('ambiguous', [message, ...candidates].join('\n'), { candidates });
}

function nearestLines(text: string, find: string): string[] {
  const words = [...new Set(find.toLowerCase().split(/\s+/).filter(Boolean))].slice(0, 50);
  return text
    .split('\n')
    .map((line, index) => ({
      line,
      index,
      shared: words.filter((word) => line.toLowerCase().includes(word)).join('').length,
    }))
    .filter(({ shared }) => shared * 3 > words.join('').length)
    .sort((a, b) => b.shared - a.shared)
    .slice(0, 3)
    .map(({ line, index }) => describe(index + 1, line));
}

function describe(line: number, text: string): string {
  return `line ${line}: ${shorten(text.trim(), 120)}`;
}
