// Finds frontmatter values that needed quotes, and what they would be with them.
import { yamlQuoted } from './escape.js';
import type { Problem } from './facts.js';
import { insert, type Splice } from './splice.js';
import { shorten } from './words.js';
import { parseYaml } from './yaml.js';

export type Repair = Problem & { fix: Splice };

const KEY_LINE = /^([^\s#:'"[{-][^:]*):(?: +|$)/;
const WIKILINK = /!?\[\[[^[\]]*[^[\]\d\s,.][^[\]]*\]\]/g;
const FREE_TEXT = /^(title|summary|description|name|aliases)$/i;

interface Value {
  key: string;
  text: string;
  item: boolean;
}

/** `lines` are the file's, from its first. Only one-line values of top-level keys are looked at. */
export function quotingRepairs(lines: readonly string[], blockParses: boolean): Repair[] {
  const repairs: Repair[] = [];
  let listKey: string | undefined;
  lines.forEach((line, index) => {
    const keyed = KEY_LINE.exec(line);
    const start = keyed ?? (listKey === undefined ? null : /^ *- +/.exec(line));
    const dash = !blockParses && listKey !== undefined ? /^ *-(?=[\p{L}"'[])/u.exec(line) : null;
    if (dash && !keyed) {
      const at = { line: index + 1, column: dash[0].length + 1 };
      const message = `An item of \`${listKey ?? ''}\` has no space after its dash, which is not valid YAML. Add one.`;
      repairs.push({ ...at, kind: 'syntax', message, fix: insert(at, ' ') });
    }
    if (!start) return;
    const text = line.slice(start[0].length).trimEnd();
    const key = keyed?.[1] ?? listKey ?? '';
    if (keyed) listKey = text === '' || text.startsWith('# ') ? key : undefined;
    const continued = indentOf(lines[index + 1] ?? '') > indentOf(line);
    // Below a mapping or a block scalar, a dash is no longer one of this key's items.
    if (!keyed && continued) listKey = undefined;
    if (text === '' || continued || text.length > 5000) return;
    const repair = repairValue({ key, text, item: !keyed }, blockParses);
    if (!repair) return;
    const column = start[0].length + 1;
    const at = { line: index + 1, column };
    const fix = { ...at, endLine: at.line, endColumn: column + repair.length, text: repair.text };
    const message = `${repair.cause} Write it as ${shorten(repair.text, 120)}.`;
    repairs.push({ ...at, kind: parses(text) ? 'unquoted' : 'syntax', message, fix });
  });
  return repairs;
}

function repairValue(
  { key, text, item }: Value,
  blockParses: boolean,
): { text: string; length: number; cause: string } | undefined {
  const value = /^["']/.test(text) ? text : text.replace(/ +# .*$/, '');
  const repaired = (to: string, cause: string): ReturnType<typeof repairValue> => ({
    text: to,
    length: value.length,
    cause: `The value of \`${key}\` ${cause}.`,
  });

  const links = /^\[*!?\[\[/.test(value) ? (value.match(WIKILINK) ?? []) : [];
  const between = value.replace(WIKILINK, '');
  if (links.length > 0 && /^(\[[\s,]*\]|[\s,]*)$/.test(between)) {
    const quoted = links.map(yamlQuoted).join(', ');
    const cause = 'is an unquoted link, which YAML reads as a nested list';
    if (between === '') return repaired(links.length > 1 ? `[${quoted}]` : quoted, cause);
    return repaired(item ? yamlQuoted(value) : `[${quoted}]`, cause);
  }
  if (/^tags$/i.test(key) && /^\[?#[^\s#]|, *#[^\s#]/.test(value) && !/["']/.test(value)) {
    const tags = value
      .split(/[\s,[\]]+/)
      .filter(Boolean)
      .map((tag) => tag.replace(/^#/, ''));
    const list = `[${tags.join(', ')}]`;
    if (item && tags.length > 1) return undefined;
    return repaired(item ? (tags[0] ?? '') : list, 'has an unquoted #, which starts a comment');
  }
  const plain = !/^["'[{|>&*!]/.test(value) && !value.startsWith('# ');
  if (plain && (FREE_TEXT.test(key) ? /(^| )#\S/ : / #\d/).test(value)) {
    return repaired(yamlQuoted(value), 'is cut short at #, which starts a comment');
  }
  if (plain && item && FREE_TEXT.test(key) && value.includes(': ')) {
    return repaired(yamlQuoted(value), 'holds ": ", which YAML reads as a mapping');
  }
  if (blockParses || parses(value) || (item && plain && value.includes(': '))) return undefined;
  const meant = meantText(value);
  return meant === undefined
    ? undefined
    : repaired(yamlQuoted(meant), 'is not valid YAML unquoted');
}

/** Undefined where the value could as well be a list, an alias or a string left open. */
function meantText(value: string): string | undefined {
  if (/^(["']).*\1$/.test(value)) {
    // In `"a" or "b"` the outer quotes belong to the text; in `"say "hi" now"` they do not.
    return /^(["'])[^"']*\S\1\s/.test(value) ? value : value.slice(1, -1);
  }
  if (/^\[.*\]$|^\{.*\}$|^\*\w+$|^[&!]\S+ |^\[[^\]]*$|^\{[^}]*$|^"[^"]*$|^'[^']*$/.test(value)) {
    return undefined;
  }
  return value;
}

function parses(value: string): boolean {
  return parseYaml(`key: ${value}`).error === undefined;
}

function indentOf(line: string): number {
  return /^ *(?=[^\s#])/.exec(line)?.[0].length ?? -1;
}
