// Fenced code: what opens it, what closes it, and how to write it. For text that gets no full parse.
import { lineAt } from './position.js';

export interface NumberedLine {
  line: number;
  text: string;
}

export interface Opening {
  marker: string;
  language: string;
}

/** With the places of its first and last line in the list. One that runs to the end has no `end`. */
interface Fence extends Opening {
  start: number;
  end?: number;
}

/** `top` is outside lists and quotes, where the rules are exact. `any` takes indents and `>` on trust. */
type Depth = 'top' | 'any';

/** The start of a pattern for every line that could open or close a fence at the top. */
export const FENCE_START = ' {0,3}(?:```|~~~)';

const OPENING = {
  top: /^ {0,3}(`{3,}(?!.*`)|~{3,})[ \t]*(\S*)/,
  any: /^[ \t>]{0,60}(?:(?:[-*+]|\d{1,9}[.)]) {1,4})?(`{3,}(?!.*`)|~{3,})[ \t]*(\S*)/,
};
const CLOSING = { top: /^ {0,3}(`+|~+)[ \t]*$/, any: /^[ \t>]*(`+|~+)[ \t]*$/ };

export function openingOf(line: string, depth: Depth = 'top'): Opening | undefined {
  const [, marker, language = ''] = OPENING[depth].exec(line) ?? [];
  return marker === undefined ? undefined : { marker, language };
}

export function closes(line: string, { marker }: Opening, depth: Depth = 'top'): boolean {
  return line.includes(marker) && CLOSING[depth].test(line);
}

/** The offset at which the line ends that closes a fence, looking from the end of its first line. */
export function endOfFence(
  text: string,
  from: number,
  opening: Opening,
  depth: Depth = 'top',
): number | undefined {
  for (let found = text.indexOf(opening.marker, from); found >= 0;) {
    const start = text.lastIndexOf('\n', found) + 1;
    const line = lineAt(text, start);
    if (closes(line, opening, depth)) return start + line.length;
    found = text.indexOf(opening.marker, start + line.length);
  }
  return undefined;
}

export function fencesIn(lines: readonly string[], depth: Depth = 'top'): Fence[] {
  const fences: Fence[] = [];
  const isQuoted = (line = ''): boolean => depth === 'any' && /^\s*>/.test(line);
  lines.forEach((line, at) => {
    const last = fences.at(-1);
    if (last && last.end === undefined) {
      const pastQuote = isQuoted(lines[last.start]) && !isQuoted(line);
      if (pastQuote || closes(line, last, depth)) last.end = pastQuote ? at - 1 : at;
      if (!pastQuote) return;
    }
    const opening = openingOf(line, depth);
    if (opening) fences.push({ ...opening, start: at });
  });
  return fences;
}

/** For each line, the fence that it opens, closes or lies in. */
export function fenceByLine(lines: readonly string[], depth: Depth = 'top'): (Fence | undefined)[] {
  const byLine = new Array<Fence | undefined>(lines.length).fill(undefined);
  for (const fence of fencesIn(lines, depth))
    byLine.fill(fence, fence.start, (fence.end ?? lines.length) + 1);
  return byLine;
}

export function linesOutsideFences(lines: readonly string[]): NumberedLine[] {
  const fences = fenceByLine(lines);
  return lines.map((text, at) => ({ line: at + 1, text })).filter((_, at) => !fences[at]);
}

/** The marker that would close a fence which these lines leave open. */
export function openFence(lines: readonly string[]): string | undefined {
  const last = fencesIn(lines).at(-1);
  return last?.end === undefined ? last?.marker : undefined;
}

/** A run of backticks that nothing in the text can close. */
export function backticksAround(text: string, least: number): string {
  const runs = text.match(/`+/g) ?? [];
  return '`'.repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), least));
}

export function codeBlock(code: string, language = ''): string {
  const marker = backticksAround(code, 3);
  return `${marker}${language}\n${code}\n${marker}`;
}
