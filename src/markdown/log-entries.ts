import { readDate } from './dates.js';
import { linesOutsideFences, type NumberedLine } from './fences.js';

interface LogHeading {
  day: string;
  operation: string;
  title: string;
}

/** The lines that begin an entry, or look as if they were meant to. */
export function entryLines(lines: readonly string[]): NumberedLine[] {
  return linesOutsideFences(lines).filter(({ text }) => /^## |^#{1,6} ?\[\d/.test(text));
}

/** Reads `## [YYYY-MM-DD] operation | Title`. */
export function readLogHeading(line: string): LogHeading | undefined {
  const [, day = '', operation, title] =
    /^## \[(\d{4}-\d\d-\d\d)\] ([^\s|][^|]*?) \| (\S.*)$/.exec(line) ?? [];
  if (!operation || !title || readDate(day).kind !== 'valid') return undefined;
  return { day, operation, title: title.trim() };
}

/** A log as what comes before its entries, and the entries. Without headings, each line is one. */
export function splitLog(
  lines: readonly string[],
  headed = false,
): { head: string; entries: string[] } {
  const starts = entryLines(lines).map(({ line }) => line - 1);
  const block = (from: number, to?: number): string => lines.slice(from, to).join('\n').trimEnd();
  if (headed || starts.length > 0) {
    return {
      head: block(0, starts[0]),
      entries: starts.map((start, index) => block(start, starts[index + 1])),
    };
  }
  const bodyStart = lines[0] === '---' ? lines.indexOf('---', 1) + 1 : 0;
  return {
    head: block(0, bodyStart),
    entries: lines.slice(bodyStart).filter((line) => line.trim() !== ''),
  };
}
