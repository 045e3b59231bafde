// Pointing a link at another file while keeping the rest of it as it was typed.
import { encodePath } from './escape.js';
import type { Link } from './facts.js';
import { wikiAddress, WIKILINK } from './links.js';
import type { LineTable } from './position.js';
import { replace, type Splice } from './splice.js';

export interface Retargeting {
  target: string;
  /** In place of the link's own. */
  fragment?: string;
  /** Shown in place of the target, if the link has no label of its own. */
  label?: string;
}

/** Undefined when the link cannot be rewritten safely. */
export function retarget(table: LineTable, link: Link, to: Retargeting): Splice | undefined {
  if (link.approximate) return undefined;
  const [start, end] = table.range(link);
  const source = table.slice(link);
  const edit =
    link.style === 'wiki' ? inWikilink(source, link, to) : inMarkdownLink(source, link, to);
  if (!edit || start + edit.end > end) return undefined;
  return replace(table.span(start + edit.start, start + edit.end), edit.text);
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

function inWikilink(
  source: string,
  link: Link,
  { target, fragment, label }: Retargeting,
): Edit | undefined {
  if (/[[\]|#^]/.test(target)) return undefined;
  const quote = link.property === undefined ? '' : (/^["']/.exec(source)?.[0] ?? '');
  const escape = (text: string): string =>
    quote === "'" ? text.replaceAll("'", "''") : quote ? text.replace(/["\\]/g, '\\$&') : text;
  const matches = [...source.matchAll(WIKILINK)].filter(
    ([, inside = '']) => wikiAddress(inside)?.target === escape(link.target),
  );
  const match = matches[link.repeat ?? 0];
  if (!match) return undefined;
  const inside = match[1] ?? '';
  const own = inside.slice((fragment === undefined ? /#|\\?\||$/ : /\\?\||$/).exec(inside)?.index);
  const rest = fragment === undefined ? own : `#${escape(fragment)}${own}`;
  const pipe = link.table ? '\\|' : '|';
  const added =
    label === undefined || link.label !== undefined || link.embed ? '' : pipe + escape(label);
  const start = match.index + match[0].indexOf('[[') + 2;
  const kept = added ? rest.replace(/\\?\|\s*$/, '') : rest;
  return { start, end: start + inside.length, text: escape(target) + kept + added };
}

function inMarkdownLink(
  source: string,
  link: Link,
  { target, fragment }: Retargeting,
): Edit | undefined {
  const opening =
    link.style === 'definition'
      ? /^\[(?:\\.|[^\]])*\]:\s*/.exec(source)?.[0].length
      : destinationStart(source);
  if (opening === undefined) return undefined;
  const angled = source[opening] === '<';
  const start = opening + Number(angled);
  const whole =
    (angled ? /^(?:\\.|[^>])*/ : /^(?:\\.|\([^\s()]*\)|[^\s()])*/).exec(source.slice(start))?.[0] ??
    '';
  const length = fragment === undefined ? whole.search(/[#?]|$/) : whole.length;
  const text = [target, ...(fragment?.split('#') ?? [])].map(encodePath).join('#');
  return { start, end: start + length, text: angled ? text.replaceAll('%20', ' ') : text };
}

/** After the bracket that closes the label, which may itself hold an image. */
function destinationStart(source: string): number | undefined {
  let depth = 0;
  for (const match of source.matchAll(/\\.|(`+).*?\1|\[|\](\(\s*)?/g)) {
    if (match[0] === '[') depth++;
    else if (match[0].startsWith(']') && --depth === 0)
      return match[2] ? match.index + match[0].length : undefined;
  }
  return undefined;
}
