import { markdownAddress } from './links.js';
import type { Survey } from './survey.js';

const TOKEN = /\\[!-/:-@[-`{-~]|`+|<(?!\s)|!?\[|\]\(/g;
const PLAIN_WIKILINK = /\[\[(?:[^[\]`<\\]|\\\|)*\]\](?!\()/y;
const PLAIN_LINK = /\[([^[\]`<\\]*)\]\(([^\s()<>\\`\0-\x1f\x7f]*)\)/y; // eslint-disable-line no-control-regex

/** With an address in angle brackets or with parentheses, or a title. */
const LIKELY_LINK =
  /\[([^[\]]*)\]\( *(?:<([^<>]*)>|((?:[^\s()]|\([^\s()]*\)){0,2000}))(?: +(?:"[^"]{0,500}"|'[^']{0,500}'))? *\)/y;
const LONGEST_CODE = 10_000;

/** `html`: a `>` follows in the block, so a `<` may open a tag. `guess`: what is in doubt is text. */
type Reading = 'plain' | 'html' | 'guess';

/**
 * Surveys one line or table cell, which starts at `offset`. False when a construct might run
 * past its end or is anything but plain.
 */
export function scanInline(
  line: string,
  offset: number,
  reading: Reading,
  survey: Survey,
): boolean {
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(line); match; match = TOKEN.exec(line)) {
    const { 0: token, index } = match;
    let end: number | undefined = index + token.length;
    if (token === '](' || (token === '<' && reading === 'html')) end = undefined;
    else if (token.startsWith('`')) {
      end = endOfCode(line.slice(0, end + LONGEST_CODE + 1), token, end);
      if (end !== undefined) survey.opaque.push([offset + index, offset + end]);
    } else if (token === '[' || token === '![')
      end = scanBracket(line, index, offset, reading, survey);
    if (end === undefined && reading !== 'guess') return false;
    TOKEN.lastIndex = end ?? index + token.length;
  }
  return true;
}

function endOfCode(line: string, ticks: string, from: number): number | undefined {
  for (let at = line.indexOf(ticks, from); at >= 0;) {
    let end = at + ticks.length;
    if (line[end] !== '`') return end - from > LONGEST_CODE ? undefined : end;
    while (line[end] === '`') end++;
    at = line.indexOf(ticks, end);
  }
  return undefined;
}

/** Returns where to go on from. */
function scanBracket(
  line: string,
  start: number,
  offset: number,
  reading: Reading,
  survey: Survey,
): number | undefined {
  const embed = line[start] === '!';
  const open = embed ? start + 1 : start;
  if (line[open + 1] === '[') {
    PLAIN_WIKILINK.lastIndex = open;
    if (PLAIN_WIKILINK.test(line)) return PLAIN_WIKILINK.lastIndex;
    // Half a link, as a bare pipe leaves in a table cell.
    return line.length < 500 && !line.includes(']', open) ? open + 2 : undefined;
  }
  const pattern = reading === 'guess' ? LIKELY_LINK : PLAIN_LINK;
  pattern.lastIndex = open;
  const [link, label = '', first, second] = pattern.exec(line) ?? [];
  const url = first ?? second ?? '';
  if (link === undefined) return open + 1;
  const local = !/^https?:/.test(url);
  if (local && reading !== 'guess' && (/[*_&]/.test(label) || url.includes('&'))) return undefined;
  const end = open + link.length;
  survey.opaque.push([
    offset + (embed || label === '' ? start : open + 1 + label.length),
    offset + end,
  ]);
  if (local && markdownAddress(url)) {
    survey.links.push({
      range: [offset + start, offset + end],
      style: 'markdown',
      url,
      label,
      embed,
    });
  }
  return end;
}
