import { commonest, lengthOf, type Line, type Page } from './layout.js';

export type Paragraph = [Line, ...Line[]];

export const BULLET = /^(?:[•◦▪■●○‣∙\uf0b7\uf0a7] ?|[-–*] )/;
export const NUMBERED = /^\d{1,3}[.)] /;
export const DOT_LEADER = /(?:\. ?){5}/;
const SENTENCE_END = /[.!?:。！？：]["'”’)\]」]*$/;
const LABEL = /^(?:\d{1,3}[.)]|\[\d{1,3}\]|\(\w\)) /;
/** How many footnotes or captions may stand in the middle of a sentence. */
const MOST_INTERRUPTIONS = 6;

interface Setting {
  /** The usual distance between baselines, as a share of the font size. */
  leading: number;
  body: number;
}

export function toParagraphs(pages: readonly Page[], body: number): Paragraph[] {
  const setting = { leading: usualLeading(pages, body), body };
  const paragraphs: Paragraph[] = [];
  for (const { lines } of pages) {
    lines.forEach((line, index) => {
      const previous = lines[index - 1];
      const current = paragraphs.at(-1);
      const isBelow = previous && line.y > previous.y && line.left < previous.right;
      if (isBelow && current?.at(-1) === previous) {
        const edge = rightEdge(previous, lines.slice(Math.max(0, index - 4), index + 3));
        if (continues(current, line, edge, setting)) current.push(line);
        else paragraphs.push([line]);
        return;
      }
      const [resumed] = takeUnfinished(paragraphs, line);
      resumed?.push(line);
      paragraphs.push(resumed ?? [line]);
    });
  }
  return paragraphs;
}

function continues(paragraph: Paragraph, line: Line, edge: number, setting: Setting): boolean {
  const last = paragraph.at(-1) ?? paragraph[0];
  const { size } = line;
  const drop = (line.y - last.y) / size;
  if (Math.abs(size - last.size) > size * 0.08) return false;
  if (line.face === 'mono' && paragraph[0].face === 'mono') return drop < setting.leading * 2.5;
  if (size > setting.body * 1.15) return drop < 1.6 && !/^\d+(?:\.\d+)*\.? /.test(line.text);
  if (drop > setting.leading * 1.18 || BULLET.test(line.text)) return false;
  if (DOT_LEADER.test(last.text)) return false;

  const isFinished = SENTENCE_END.test(last.text);
  const startsLower = /^\p{Ll}/u.test(line.text);
  if (LABEL.test(line.text) && (isFinished || LABEL.test(paragraph[0].text))) return false;
  const hadRoom = edge - last.right > firstWordWidth(line) + size * 2;
  if (line.face !== last.face) {
    if (last.face === 'bold' && paragraph[0].face === 'bold' && !startsLower) return false;
    if (hadRoom || (isFinished && line.face === 'bold')) return false;
  }
  if (startsLower && !isFinished) return true;
  const isItem = BULLET.test(paragraph[0].text) || LABEL.test(paragraph[0].text);
  const isIndented = line.left - last.left > size * 0.7 && !(isItem && paragraph.length === 1);
  return !hadRoom && !(isIndented && isFinished);
}

/** At the top of a column, the paragraph that the one before left open, lifted over footnotes. */
function takeUnfinished(paragraphs: Paragraph[], line: Line): Paragraph[] {
  const recent = paragraphs.slice(-MOST_INTERRUPTIONS);
  const index = recent.findLastIndex(([first]) => first.size >= line.size);
  const open = recent[index];
  const last = open?.at(-1);
  if (!open || last?.size !== line.size || last.face !== line.face) return [];
  if (SENTENCE_END.test(last.text) || DOT_LEADER.test(last.text)) return [];
  const isMidSentence = /^[\p{Ll}]/u.test(line.text) || /[,\p{Ll}]-$/u.test(last.text);
  const isFull = open.length > 1 && last.right - last.left > (line.right - line.left) * 0.95;
  const startsItem = BULLET.test(line.text) || LABEL.test(line.text);
  if (!isMidSentence && (!isFull || startsItem || line.face === 'bold')) return [];
  return paragraphs.splice(index - recent.length, 1);
}

/** How far the lines of this column reach. */
function rightEdge(line: Line, nearby: Line[]): number {
  const column = nearby.filter(({ left }) => Math.abs(left - line.left) < line.size * 4);
  return Math.max(line.right, ...column.map(({ right }) => right));
}

function firstWordWidth({ text, left, right }: Line): number {
  const letters = /^[!-\u2e7f\uac00-\ud7af]+/.exec(text)?.[0].length ?? 1;
  return ((right - left) * letters) / text.length;
}

function usualLeading(pages: readonly Page[], body: number): number {
  const steps = pages.flatMap(({ lines }) =>
    lines.flatMap((line, index) => {
      const drop = ((lines[index + 1]?.y ?? 0) - line.y) / body;
      // Only a line that breaks off mid-sentence is sure to be followed by its own paragraph.
      const isInside = line.size === body && !SENTENCE_END.test(line.text);
      return isInside && drop > 0.9 && drop < 2.6 ? [{ line, drop }] : [];
    }),
  );
  const rounded = ({ drop }: { drop: number }): number => Math.round(drop * 20) / 20;
  return Math.max(1.15, commonest(steps, rounded, ({ line }) => lengthOf(line)) ?? 1.4);
}
