// Quotations that a page attributes to something by a link.
import { placesOf } from '../collections.js';
import type { Link, PageFacts } from './facts.js';
import { isMasked } from './hidden-text.js';
import { LineTable, type Position } from './position.js';
import { countWords } from './words.js';

const LEAST_WORDS = 3;
const FARTHEST = 2000;

export interface Quotation extends Position {
  text: string;
  link: Link;
}

/** What may stand between a quotation and its link: marks, a few words such as "see", and a name. */
const BRIDGE = String.raw`(?:[\s>*_,.;:(（，。：—–-]|\b(?:[Ss]ee|[Ss]ource|[Ff]rom|in|per|via|says|said|writes|according to|the|pp?\. ?[\d–-]+|\d{4}|et al|[A-Z][a-z]+(?=[, ]))\b|来源|出自|见){0,20}`;
const QUOTED = new RegExp(
  String.raw`(?:"([^"]+)"|“([^“”]+)”|„([^„“]+)“|«([^«»]+)»|「([^「」]+)」|‘([^‘]+)’|(?<![\w'])'((?:[^']|(?<=\w)'(?=\w))+)')(${BRIDGE})$`,
);

export function mayQuote(text: string): boolean {
  // Links in properties stand in quotation marks, and attribute nothing.
  const body = text.startsWith('---') ? text.slice(Math.max(text.indexOf('\n---'), 0)) : text;
  return /^[ \t]*>.*(\]\]|\]\()|^[ \t]*>.*\n+[—–-]|["”“»」’][^"\n]{0,60}\n?\[|'\W{0,4}\[/m.test(
    body,
  );
}

/** `prose` is the text with its code and comments blanked out. */
export function quotationsIn(text: string, prose: string, { links }: PageFacts): Quotation[] {
  const table = new LineTable(text);
  const places = links
    .filter((link) => link.property === undefined && !link.embed && link.style !== 'definition')
    .flatMap((link) => {
      const range = table.range(link);
      // A link in a footnote stands wherever the footnote is cited.
      const label = /^(\[\^[^\]\n]+\]):/.exec(text.slice(table.offset(link.line), range[0]))?.[1];
      const marks = label
        ? placesOf(text, label).filter((at) => text[at + label.length] !== ':')
        : [];
      return [range, ...marks.map((at) => [at, at + (label?.length ?? 0)])].map(
        ([start = 0, end = 0]) => ({ link, start, end }),
      );
    });
  return places.flatMap(({ link, start, end }) => {
    const from = Math.max(0, start - FARTHEST * 4);
    // An attribution may stand a blank line below its block quote.
    const before = text
      .slice(from, start)
      .replace(/\n\n(?=(?:[—–]|--).*$(?![^]))(?<=^[ \t]*>.*\n\n)/m, ' \n');
    const gap = [...before.matchAll(/\n[ \t]*\n/g)].at(-1);
    const offset = gap ? gap.index + gap[0].length : 0;
    const block = before.slice(offset);
    const found = inline(block) ?? blockQuote(block, text.slice(end, end + 200));
    const at = from + offset + (found?.at ?? 0);
    if (!found || countWords(found.text) < LEAST_WORDS || isMasked(prose, at)) return [];
    return { ...table.position(at), text: found.text.replace(/^[ \t>]+/gm, ''), link };
  });
}

interface Found {
  at: number;
  text: string;
}

function inline(block: string): Found | undefined {
  const near = block.slice(-FARTHEST);
  const match = /["”“»」’']/.test(near.slice(-120)) ? QUOTED.exec(near) : null;
  const text = match?.slice(1, -1).find(Boolean);
  const bridge = match?.at(-1) ?? '';
  // A link that opens the next sentence or list item is no attribution.
  const beginsAnew =
    /\n\s*[-*+] $|[.。]\s*([A-Z][a-z]+ )*$/.test(bridge) && !/[(（—–]|See|Source/.test(bridge);
  if (
    !match ||
    text === undefined ||
    beginsAnew ||
    /^\s|\s$/.test(text.replace(/^[\u00a0\u202f]|[\u00a0\u202f]$/g, ''))
  )
    return undefined;
  return { at: block.length - near.length + match.index, text };
}

function blockQuote(block: string, after: string): Found | undefined {
  const at = block.search(/^[ \t]*>/m);
  const lines = block.slice(at).replace(/^[ \t>]+/gm, '');
  const endsIt =
    /^[^\n[]{0,30}(\n(?![ \t]*>[ \t]*\S)|$)/.test(after) &&
    countWords(after.split('\n')[0] ?? '') <= 3;
  const callout = /^\[!(\w+)\].*\n?/.exec(lines);
  if (at < 0 || !endsIt || (callout && !/^(quote|cite)$/i.test(callout[1] ?? ''))) return undefined;
  const said = lines.slice(callout?.[0].length);
  // Without a break before the link, the link is a part of the sentence, which is then the page's own.
  const [attribution] =
    /(?:\n[*_]*(?:[—–]+|--?|~|source:|来源：?)[^\n]{0,80}|\s(?:[—–]+|--)[^\n—–.]{0,60}|——[^\n]{0,30}|\s*[(（](?:see |source: |from )?|\s*source: ?|\s-\s|\n|(?<=[.!?。"”])\s*)[*_]*$/i.exec(
      said.slice(-200),
    ) ?? [];
  if (
    attribution === undefined ||
    /^\s*(\*\*[^*\n]{1,30}[:：]\*\*|\*\*[^*\n]{1,30}\*\*[:：]|note:|see )/i.test(said)
  )
    return undefined;
  return {
    at: at + block.slice(at).indexOf('>'),
    text: said.slice(0, said.length - attribution.length).trim(),
  };
}
