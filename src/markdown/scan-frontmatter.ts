// Reads frontmatter of the everyday kind without a YAML parser. The yaml package is the
// authority: a differential test holds this to the same results.
import { NO_FRONTMATTER, type Frontmatter, type Property, type Scalar } from './facts.js';

const KEY = /^([a-z][\w-]{0,99}):(?: +|$)/i;
const KEYWORD = /^(null|true|false)$/i;
const QUOTED = /^(?:"[^"\\]*"|'[^']*')$/;
const PLAIN = /^[a-z\d\u00c0-\ud7ff](?:[^:#]|:(?=\S)|(?<=\S)#)*$/i;
const NUMBER_LIKE = /^\d[\da-fxo.+-]*$/i;
// eslint-disable-next-line no-control-regex
const UNUSUAL = /[\0-\t\v-\x1f\x7f-\xa0\u2028\u2029\ufeff]/;

/** Undefined when anything in it is in doubt. `text` has line feeds for line ends. */
export function scanFrontmatter(text: string): Frontmatter | undefined {
  if (!text.startsWith('---\n')) return /^\s*---/.test(text) ? undefined : NO_FRONTMATTER;
  const close = text.indexOf('\n---', 3);
  const block = text.slice(4, close);
  const after = text.slice(close + 4);
  if (close < 5 || close > 5000 || !/^(\n|$)/.test(after) || /^\s*---/.test(after))
    return undefined;
  if (UNUSUAL.test(block)) return undefined;

  const lines = block.split('\n');
  const properties: Property[] = [];
  let list: { property: Property; values: unknown[]; marker?: string } | undefined;
  for (const [index, source] of lines.entries()) {
    const line = index + 2;
    const marker = /^ *- /.exec(source)?.[0];
    if (marker !== undefined) {
      if (!list || (list.marker ??= marker) !== marker) return undefined;
      if (
        !addScalar(
          source.slice(marker.length),
          line,
          marker.length + 1,
          list.property.scalars,
          list.values,
        )
      )
        return undefined;
      list.property.value = list.values;
      Object.assign(list.property.extent, { endLine: line, endColumn: source.length + 1 });
      continue;
    }
    const property = scanProperty(source, line);
    if (!property || properties.some(({ name }) => name === property.name)) return undefined;
    properties.push(property);
    list = source.endsWith(':') ? { property, values: [] } : undefined;
  }
  return { present: true, understood: true, properties, problems: [], bodyLine: lines.length + 3 };
}

function scanProperty(source: string, line: number): Property | undefined {
  const [lead, name] = KEY.exec(source) ?? [];
  if (lead === undefined || name === undefined || KEYWORD.test(name) || source.endsWith(' '))
    return undefined;
  const written = source.slice(lead.length);
  const scalars: Scalar[] = [];
  const values: unknown[] = [];
  const flow = written.startsWith('[') && written.endsWith(']');
  let column = lead.length + (flow ? 2 : 1);
  const content = flow ? written.slice(1, -1) : written;
  for (const item of content === '' ? [] : flow ? content.split(', ') : [content]) {
    if (flow && !QUOTED.test(item) && /[[\]{},:#]/.test(item)) return undefined;
    if (!addScalar(item, line, column, scalars, values)) return undefined;
    column += item.length + 2;
  }
  const key = { line, column: 1, endLine: line, endColumn: name.length + 1 };
  return {
    name,
    key,
    value: flow ? values : (values[0] ?? null),
    scalars,
    extent: { ...key, endColumn: source.length + 1 },
  };
}

function addScalar(
  written: string,
  line: number,
  column: number,
  scalars: Scalar[],
  values: unknown[],
): boolean {
  const quoted = QUOTED.test(written);
  const integer = /^[1-9]\d{0,14}$/.test(written);
  const mayBeOther =
    KEYWORD.test(written) || (NUMBER_LIKE.test(written) && !/^\d{4}-\d\d-\d\d$/.test(written));
  if (!quoted && !integer && (mayBeOther || written.endsWith(' ') || !PLAIN.test(written)))
    return false;
  const text = quoted ? written.slice(1, -1) : written;
  // The quoting rules have their own view of a # among tags.
  if (!quoted && /, *#/.test(text)) return false;
  scalars.push({ line, column, endLine: line, endColumn: column + written.length, text });
  values.push(integer ? Number(text) : text);
  return true;
}
