// Settles the blocks whose meaning is certain, a hundred times faster than remark, and hands
// remark the rest. remark is the authority: a differential test holds this to the same results.
import { Allowance } from './allowance.js';
import { endOfFence, openingOf } from './fences.js';
import { lineAt } from './position.js';
import { scanInline } from './scan-inline.js';
import { DEFINITION, scanRoughly } from './scan-roughly.js';
import { addSurvey, emptySurvey, type Survey, type Surveyor } from './survey.js';

/** A line that starts in the first column after a blank one closes every list and quote. */
const NEXT_STRETCH = /\n[ \t]*\n(?=\S)/g;
/** Definitions, and footnotes that could be read as links, change what distant text means. */
const NOT_LOCAL =
  /\](?<!\[\^[\p{L}\p{N}_.-]+\]):|\[\^[^\]\n]{0,999}\]\(|\[\^(?![\p{L}\p{N}_.-]+\])|[\0\ufeff]/u;

const MARKERS =
  /^[ \t]{0,60}(?:> {0,3}|(?:[-*+]|\d{1,9}[.)]) {1,3}(?=\S)){0,12}(?:\[\^[^\]]+\]: (?=\S))?/;
const NOT_PLAIN_TEXT =
  /^(?:[\s<>]|#+(?:\s|$)|```|~~~|[-*+](?:\s|$)|\d{1,9}[.)](?:\s|$)|\[\^[^\]]+\]:|[-=*_|:\s]+$)/;
const HEADING = /^(#{1,6}) +((?:[^\s*_`[<&\\#%]|(?<=[a-z0-9])_(?=[a-z0-9])| (?=\S))+)$/i;
const DELIMITER_ROW = /^\|(?: *:?-+:? *\|)+$/;

/** Undefined when some block needs a full parser and none was given. */
export function surveyText(text: string, parser?: Surveyor): Survey | undefined {
  const allowance = new Allowance();
  const isWhole = mayDependOnDistantText(text);
  if (isWhole && allowance.covers(text)) return parser?.(text, 0, text.length);
  const survey = emptySurvey();
  for (let start = 0; start < text.length;) {
    // Apart from its references, a definition would not be taken for a link.
    const defines = isWhole && DEFINITION.test(lineAt(text, start));
    const certain = emptySurvey();
    let end = defines ? undefined : scanStretch(text, start, certain);
    if (end !== undefined) addSurvey(survey, certain);
    else if (!parser) return undefined;
    else if (!defines) end = parseStretch(text, start, survey, parser, allowance);
    start = end ?? scanRoughly(text, start, endOfStretch(text, start), survey);
  }
  return survey;
}

/** Returns where the next stretch starts, or undefined if the allowance does not cover this one. */
function parseStretch(
  text: string,
  start: number,
  survey: Survey,
  parser: Surveyor,
  allowance: Allowance,
): number | undefined {
  // Doubling keeps the work linear when a fence or comment runs on for long.
  for (
    let end = endOfStretch(text, start);
    allowance.covers(text.slice(start, end));
    end = endOfStretch(text, end + (end - start))
  ) {
    const part = parser(text, start, end);
    if (!part) continue;
    addSurvey(survey, part);
    return end;
  }
  return undefined;
}

function mayDependOnDistantText(text: string): boolean {
  if (!text.includes(']:') && !text.includes('[^') && !/[\0\ufeff]/.test(text)) return false;
  // `[[Note]]: text` defines nothing, since a label cannot hold a bracket.
  return NOT_LOCAL.test(text.replace(/(?<!\\)\]\]:/g, ']]'));
}

function endOfStretch(text: string, from: number): number {
  NEXT_STRETCH.lastIndex = from;
  return NEXT_STRETCH.test(text) ? NEXT_STRETCH.lastIndex : text.length;
}

/** Returns where the next stretch starts, or undefined if anything in this one is in doubt. */
function scanStretch(text: string, start: number, survey: Survey): number | undefined {
  let [at, end, lastCloser] = [start, start, -1];
  let inParagraph = false;
  do {
    if (at >= end) {
      end = endOfStretch(text, Math.max(start, at - 1));
      lastCloser = at + text.slice(at, end).lastIndexOf('>');
    }
    const line = lineAt(text, at);
    const closesLater = lastCloser > at + (/^[ >]*/.exec(line)?.[0].length ?? 0);
    let next: number | undefined = at + line.length + 1;
    if (/^[ \t]*$|^>$/.test(line) || (!inParagraph && /^(-{3,}|\*{3,})$/.test(line)))
      inParagraph = false;
    else if (/^(#+ |```|~~~)/.test(line)) {
      next = line.startsWith('#')
        ? scanHeading(line, at, survey)
        : scanFence(text, line, at, survey);
      inParagraph = false;
    } else if (line.startsWith('|') && !inParagraph) next = scanTable(text, at, survey);
    else {
      const { length } = MARKERS.exec(line)?.[0] ?? '';
      const content = line.slice(length);
      // Only after a line of text is a deep indent sure not to be code.
      const doubtful =
        NOT_PLAIN_TEXT.test(content) ||
        content === '' ||
        (!inParagraph && /^ {0,3}(\t| {4})|^ {4}/.test(line));
      if (doubtful || !scanInline(content, at + length, closesLater ? 'html' : 'plain', survey))
        return undefined;
      inParagraph = true;
    }
    if (next === undefined) return undefined;
    at = next;
  } while (at < text.length && at !== end);
  return Math.min(at, text.length);
}

function scanHeading(line: string, at: number, survey: Survey): number | undefined {
  const [, hashes, title] = HEADING.exec(line) ?? [];
  if (hashes === undefined || title === undefined || line.length > 2000) return undefined;
  survey.headings.push({
    range: [at, at + line.length],
    level: hashes.length,
    text: title,
    source: title,
  });
  return at + line.length + 1;
}

function scanFence(text: string, line: string, at: number, survey: Survey): number | undefined {
  const opening = openingOf(line);
  // remark decodes escapes and entities in the language, and knows fewer kinds of space.
  if (!opening || /[\\&]|[^\S ]/.test(line)) return undefined;
  const end = endOfFence(text, at + line.length, opening);
  if (end === undefined) return undefined;
  survey.opaque.push([at, end]);
  survey.fences.push({ range: [at, end], language: opening.language });
  return end + 1;
}

function scanTable(text: string, start: number, survey: Survey): number | undefined {
  const header = lineAt(text, start);
  const delimiter = lineAt(text, start + header.length + 1);
  const cellsOf = (row: string): string[] => row.split(/(?<!\\)\|/);
  const regular = DELIMITER_ROW.test(delimiter) && header.endsWith('|') && !header.endsWith('\\|');
  if (!regular || cellsOf(header).length !== cellsOf(delimiter).length) return undefined;
  let at = start;
  for (let row = header; row.startsWith('|'); row = lineAt(text, at)) {
    if (row.includes('\\\\|')) return undefined;
    if (at !== start + header.length + 1) survey.tableRows.push(at);
    for (const cell of cellsOf(row)) {
      if (!scanInline(cell, at, cell.includes('>') ? 'html' : 'plain', survey)) return undefined;
      at += cell.length + 1;
    }
  }
  return lineAt(text, at) === '' ? at : undefined;
}
