// Agent Skills allow six top-level keys. Ours go under `metadata`, where every value is a string.
import type { PropertyValue } from './compose.js';
import { yamlQuoted, yamlString } from './escape.js';
import type { Frontmatter, Property } from './facts.js';
import { LineTable, type Span } from './position.js';
import { setProperty } from './property-edits.js';
import { replace, replaceLines, type Splice } from './splice.js';

export const SKILL_KEYS = [
  'name',
  'description',
  'license',
  'compatibility',
  'allowed-tools',
  'metadata',
];

const LISTS = /^(triggers|inputs|files|depends_on|variant_of|related|tags|aliases|superseded_by)$/;

/** The entries of such a block's `metadata` are read as properties of the page. */
export function isSkillBlock(names: readonly string[]): boolean {
  return names.includes('name') && names.includes('metadata') && !names.includes('type');
}

/** Reads `a; b` as a list, for the keys that are lists. Each item has the whole value's span. */
export function withItems(property: Property): Property {
  const [whole] = property.scalars;
  if (!whole || !LISTS.test(property.name) || Array.isArray(property.value)) return property;
  const items = whole.text
    .split(';')
    .map((item) => item.trim())
    .filter(Boolean);
  return { ...property, value: items, scalars: items.map((text) => ({ ...whole, text })) };
}

/** The reference validator ends the frontmatter at the first `---`, even inside a string. */
export function skillString(value: PropertyValue): string {
  const text =
    typeof value === 'object'
      ? value.map((item) => item.replaceAll(';', ',')).join('; ')
      : String(value);
  return yamlQuoted(text).replace(/(?<=--)-/g, '\\x2d');
}

export function metadataLine(name: string, value: PropertyValue): string {
  return `${yamlString(name)}: ${skillString(value)}`;
}

export function setSkillProperty(
  text: string,
  frontmatter: Frontmatter,
  name: string,
  value: PropertyValue,
): Splice[] {
  if (!SKILL_KEYS.includes(name)) return setMetadata(text, frontmatter, name, value);
  const { extent } = frontmatter.properties.find((one) => one.name === name) ?? {};
  if (!String(value).includes('---')) return setProperty(text, frontmatter, name, value);
  const [line, closing] = [metadataLine(name, value), frontmatter.bodyLine - 1];
  return [extent ? replaceKey(extent, line) : replaceLines(closing, closing, [line])];
}

/** A block scalar takes its last line end with it. */
function replaceKey(extent: Span, line: string): Splice {
  return replace(extent, line + (extent.endColumn === 1 ? '\n' : ''));
}

export function setMetadata(
  text: string,
  frontmatter: Frontmatter,
  name: string,
  value: PropertyValue,
): Splice[] {
  const { properties, bodyLine } = frontmatter;
  const line = metadataLine(name, value);
  const metadata = properties.find((one) => one.name === 'metadata');
  if (!metadata) return [replaceLines(bodyLine - 1, bodyLine - 1, ['metadata:', `  ${line}`])];
  const own = properties.filter(({ key }) => key.column > metadata.key.column);
  const [first] = own;
  if (!first || /^[^\n]*\{/.test(new LineTable(text).slice(metadata.extent))) {
    const kept = own
      .filter((one) => one.name !== name)
      .map((one) =>
        metadataLine(
          one.name,
          one.scalars.map((scalar) => scalar.text),
        ),
      );
    return [replace(metadata.extent, ['metadata:', ...kept, line].join('\n  '))];
  }
  const { extent } = own.find((one) => one.name === name) ?? {};
  if (extent) return [replaceKey(extent, line)];
  const { endLine, endColumn } = metadata.extent;
  const below = endColumn === 1 ? endLine : endLine + 1;
  return [replaceLines(below, below, [' '.repeat(first.key.column - 1) + line])];
}
