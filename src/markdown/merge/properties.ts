import { dayOf } from '../dates.js';
import { yamlString } from '../escape.js';
import type { Property } from '../facts.js';
import { parseFrontmatter } from '../frontmatter.js';
import { metadataLine } from '../skill-format.js';
import {
  conflictOver,
  joinMerged,
  keyed,
  mapThree,
  mergeKeyed,
  oneSided,
  type LineMerge,
  type Merged,
  type Three,
} from './keyed.js';

const ALWAYS_LISTS = ['tags', 'aliases', 'sources', 'related', 'reviewed_by'];

/** Frontmatter by key, and the body by `mergeBody`. If any block does not parse, all by lines. */
export async function mergePage(
  texts: Three<string>,
  byLines: LineMerge,
  mergeBody = byLines,
): Promise<Merged> {
  const pages = mapThree(texts, (text) => ({
    lines: text.split(/(?<=\n)/),
    ...parseFrontmatter(text),
  }));
  const { base, ours, theirs } = pages;
  if (!ours.present && !theirs.present && !base.present) return mergeBody(texts);
  if (
    !ours.present ||
    !theirs.present ||
    [base, ours, theirs].some(({ problems }) => problems.some(({ kind }) => kind !== 'unquoted'))
  ) {
    return byLines(texts);
  }
  const segments = mapThree(pages, ({ lines, properties: all, bodyLine }) => {
    const properties = all.filter(({ key }, at) => key.line !== all[at - 1]?.key.line);
    const starts = [2, ...properties.map(({ key }) => key.line), bodyLine - 1];
    // Comments before the first key have the empty name; later ones stay with the key above them.
    return keyed(
      ['', ...properties.map(({ name }) => name)].map((name, at) => [
        name,
        lines.slice((starts[at] ?? 1) - 1, Math.max(0, (starts[at + 1] ?? 1) - 1)).join(''),
      ]),
    );
  });
  const merged = mergeKeyed(segments, (own, name) =>
    mergeValue(
      name,
      own,
      mapThree(pages, ({ properties }) => properties.find((one) => one.name === name)),
    ),
  );
  const body = await mergeBody(
    mapThree(pages, ({ lines, bodyLine }) => lines.slice(bodyLine - 1).join('')),
  );
  const fence = { text: '---\n', conflict: false };
  return joinMerged([fence, ...merged, fence, body]);
}

function mergeValue(
  name: string,
  texts: Three<string | undefined>,
  properties: Three<Property | undefined>,
): Merged {
  const { ours, theirs } = properties;
  const take = (side: 'ours' | 'theirs'): Merged => ({ text: texts[side] ?? '', conflict: false });
  const values = mapThree(properties, (property) => JSON.stringify(property?.value));
  const commented = [texts.ours, texts.theirs].some((text) => /(^|\s)#/.test(text ?? ''));
  const settled = commented ? undefined : oneSided(values);
  if (settled) return take(settled.value === values.ours ? 'ours' : 'theirs');

  // The other side is the remote's, and a claim that was pushed outranks one that was not.
  if (/^claim(ed_by|_expires)$/.test(name)) return take(theirs ? 'theirs' : 'ours');
  const [ourDay, theirDay] = [dayOf(ours?.value), dayOf(theirs?.value)];
  if (ourDay && theirDay && /created|updated|modified|^(started|completed|added)$/i.test(name)) {
    const oursIsLater = `${ourDay} ${String(ours?.value)}` > `${theirDay} ${String(theirs?.value)}`;
    return take(oursIsLater === /created|started|added/i.test(name) ? 'theirs' : 'ours');
  }
  const all = [properties.base, ours, theirs].filter((property) => property !== undefined);
  const flat = all.every(({ value, scalars }) => [value ?? []].flat().length === scalars.length);
  const list = ALWAYS_LISTS.includes(name) || all.some(({ value }) => Array.isArray(value));
  if (!flat || !list) return conflictOver(texts.ours, texts.theirs);
  const indent = /^ +(?=[\w-]+: *[^\s[])/.exec(texts.ours ?? '')?.[0];
  // Only a skill's metadata has lists within a map, and there each is one string.
  if (indent)
    return { text: `${indent}${metadataLine(name, mergedItems(properties))}\n`, conflict: false };
  return mergeList(name, texts, properties);
}

function mergedItems(properties: Three<Property | undefined>): string[] {
  const items = mapThree(
    properties,
    (property) => new Map(property?.scalars.map(({ text }) => [text, text])),
  );
  return mergeKeyed(items, () => conflictOver()).map(({ text }) => text);
}

/** As sets, in our style. Comments from either side are kept below the list. */
function mergeList(
  name: string,
  texts: Three<string | undefined>,
  properties: Three<Property | undefined>,
): Merged {
  const kept = mergedItems(properties);
  const dash = /\n( *- )/.exec(texts.ours ?? '')?.[1];
  const comments = [texts.ours, texts.theirs].map(
    (text) => (text ?? '').replace(/"[^"\n]*"|'[^'\n]*'/g, '').match(/(?<=^|\s)#.*/g) ?? [],
  );
  const written = new Map([
    ...asTyped(texts.theirs, properties.theirs),
    ...asTyped(texts.ours, properties.ours),
  ]);
  const sources = kept.map((item) => written.get(item) ?? yamlString(item));
  return {
    text: [listText(name, sources, dash), ...new Set(comments.flat()), ''].join('\n'),
    conflict: false,
  };
}

/** Each one-line item with its own quotes. `segment` starts at the line of the property's key. */
function asTyped(
  segment: string | undefined,
  property: Property | undefined,
): [item: string, source: string | undefined][] {
  if (!property) return [];
  const lines = (segment ?? '').split('\n');
  return property.scalars
    .filter(({ line, endLine }) => line === endLine)
    .map(({ text, line, column, endColumn }) => [
      text,
      lines[line - property.key.line]?.slice(column - 1, endColumn - 1),
    ]);
}

function listText(name: string, sources: readonly string[], dash: string | undefined): string {
  const key = yamlString(name);
  const fitsBrackets = sources.every((source) => /^["']|^[^,[\]{}]*$/.test(source));
  if (sources.length === 0 || (dash === undefined && fitsBrackets))
    return `${key}: [${sources.join(', ')}]`;
  return [`${key}:`, ...sources.map((source) => (dash ?? '  - ') + source)].join('\n');
}
