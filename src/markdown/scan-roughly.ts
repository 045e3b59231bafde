// Reads what is past remark's allowance a line at a time, taking each for what it most likely is.
// It knows fences, comments, `#` headings, table rows, definitions, code spans and links.
import { endOfFence, openingOf } from './fences.js';
import { lineAt } from './position.js';
import { scanInline } from './scan-inline.js';
import type { Survey } from './survey.js';

const HEADING = /^ {0,3}(#{1,6})[ \t]+(\S.{0,2000})$/;
export const DEFINITION = /^ {0,3}\[[^[\]^\n][^[\]\n]{0,999}\]: *<?([^\s<>]+)/;

/** Returns where it stopped: at `end`, or past it if a fence or comment runs on. */
export function scanRoughly(text: string, start: number, end: number, survey: Survey): number {
  survey.rough.push(start);
  let at = start;
  while (at < end) {
    const line = lineAt(text, at);
    const fence = openingOf(line, 'any');
    const comment = /^ {0,3}<!--/.test(line);
    let last = at + line.length;
    if (fence) {
      last = endOfFence(text, last, fence, 'any') ?? text.length;
      survey.fences.push({ range: [at, last], language: fence.language });
    } else if (comment) {
      const closer = text.indexOf('-->', at);
      last = closer < 0 ? text.length : closer + lineAt(text, closer).length;
    } else scanLine(line, at, survey);
    if (fence ?? comment) survey.opaque.push([at, last]);
    at = last + 1;
  }
  return Math.min(at, text.length);
}

function scanLine(line: string, at: number, survey: Survey): void {
  const range = [at, at + line.length] as const;
  const url = DEFINITION.exec(line)?.[1];
  if (url !== undefined) {
    survey.opaque.push(range);
    survey.links.push({ range, style: 'definition', url, embed: false });
    return;
  }
  const [, hashes, title] = HEADING.exec(line) ?? [];
  if (hashes && title) {
    const source = title.trimEnd().replace(/ #+$/, '');
    survey.headings.push({
      range,
      level: hashes.length,
      text: source.replace(/[*`]/g, ''),
      source,
    });
  } else if (line.startsWith('|')) survey.tableRows.push(at);
  for (const { 0: comment, index } of line.includes('-->')
    ? line.matchAll(/<!--(?:(?!<!--).){0,2000}?-->/g)
    : [])
    survey.opaque.push([at + index, at + index + comment.length]);
  scanInline(line, at, 'guess', survey);
}
