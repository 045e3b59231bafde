// Edits to frontmatter as splices. Each changes the bytes of one key, and no others.
import { propertyText, scalarText, type PropertyValue } from './compose.js';
import { yamlQuoted, yamlString } from './escape.js';
import type { Frontmatter, Property, Scalar } from './facts.js';
import { FILE_START, LineTable } from './position.js';
import { insert, replace, replaceLines, type Splice } from './splice.js';

export function setProperty(
  text: string,
  frontmatter: Frontmatter,
  name: string,
  value: PropertyValue,
): Splice[] {
  const property = frontmatter.properties.find((one) => one.name === name);
  const whole = propertyText(name, value);
  if (!frontmatter.present)
    return [insert(FILE_START, `---\n${whole}\n---\n${text === '' ? '' : '\n'}`)];
  if (!property) {
    const closing = frontmatter.bodyLine - 1;
    const indent = ' '.repeat((frontmatter.properties[0]?.key.column ?? 1) - 1);
    return [
      replaceLines(
        closing,
        closing,
        whole.split('\n').map((line) => indent + line),
      ),
    ];
  }
  const table = new LineTable(text);
  const [scalar] = property.scalars;
  if (
    typeof value !== 'object' &&
    scalar &&
    !scalar.approximate &&
    !Array.isArray(property.value)
  ) {
    if (scalar.text === String(value) && typeof property.value === typeof value) return [];
    return [replace(scalar, inStyleOf(table.slice(scalar), name, value))];
  }
  if (JSON.stringify(property.value) === JSON.stringify(value)) return [];
  const [written, key] = [table.slice(property.extent), table.slice(property.key)];
  const flow = typeof value === 'object' && /^[^\n]*: *\[/.test(written);
  const rendered = flow
    ? `${key}: [${value.map(yamlString).join(', ')}]`
    : key + whole.slice(yamlString(name).length);
  // An empty value ends right at a comment, and a block scalar takes its last line end with it.
  const tail = /[\r\n]$/.test(written)
    ? '\n'
    : text[table.range(property.extent)[1]] === '#'
      ? ' '
      : '';
  return [replace(property.extent, rendered + tail)];
}

function inStyleOf(old: string, name: string, value: string | number | boolean): string {
  if (typeof value !== 'string') return String(value);
  if (old.startsWith("'") && !/\p{C}|[\u2028\u2029]/u.test(value))
    return `'${value.replaceAll("'", "''")}'`;
  return old.startsWith('"') ? yamlQuoted(value) : scalarText(name, value);
}

export function unsetProperty({ extent }: Property): Splice[] {
  const end = extent.endColumn === 1 ? extent.endLine : extent.endLine + 1;
  return [replaceLines(extent.line, end, [])];
}

/** Adds to a list in the style that it has. A single value becomes a list. */
export function addItems(
  text: string,
  frontmatter: Frontmatter,
  name: string,
  items: readonly string[],
): Splice[] {
  const property = frontmatter.properties.find((one) => one.name === name);
  const last = property?.scalars.at(-1);
  if (items.length === 0) return [];
  if (!property || !last || !isEditableList(property)) {
    return setProperty(text, frontmatter, name, [
      ...(property?.scalars.map((scalar) => scalar.text) ?? []),
      ...items,
    ]);
  }
  const dash = dashBefore(text, last);
  if (dash === undefined) {
    return [
      insert(
        { line: last.endLine, column: last.endColumn },
        items.map((item) => `, ${yamlString(item)}`).join(''),
      ),
    ];
  }
  return [
    replaceLines(
      last.endLine + 1,
      last.endLine + 1,
      items.map((item) => dash + yamlString(item)),
    ),
  ];
}

/** Without its last item, the property goes too. */
export function removeItems(
  text: string,
  frontmatter: Frontmatter,
  property: Property,
  unwanted: readonly Scalar[],
): Splice[] {
  const kept = property.scalars.filter((scalar) => !unwanted.includes(scalar));
  if (kept.length === 0) return unsetProperty(property);
  if (!isEditableList(property))
    return setProperty(
      text,
      frontmatter,
      property.name,
      kept.map((scalar) => scalar.text),
    );
  const lastKept = property.scalars.findLastIndex((scalar) => kept.includes(scalar));
  return unwanted.map((scalar) => {
    if (dashBefore(text, scalar) !== undefined)
      return replaceLines(scalar.line, scalar.endLine + 1, []);
    const index = property.scalars.indexOf(scalar);
    const [previous = scalar, next = scalar] = [
      property.scalars[index - 1],
      property.scalars[index + 1],
    ];
    return index < lastKept
      ? replace({ ...scalar, endLine: next.line, endColumn: next.column }, '')
      : replace({ ...scalar, line: previous.endLine, column: previous.endColumn }, '');
  });
}

function isEditableList({ value, scalars }: Property): boolean {
  return Array.isArray(value) && scalars.every(({ approximate }) => !approximate);
}

function dashBefore(text: string, { line, column }: Scalar): string | undefined {
  const lead = new LineTable(text).slice({ line, column: 1, endLine: line, endColumn: column });
  return /^ *- +$/.test(lead) ? lead : undefined;
}
