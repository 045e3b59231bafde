import { yamlQuoted, yamlString } from './escape.js';

export type PropertyValue = string | number | boolean | readonly string[];
export type Properties = Record<string, PropertyValue | undefined>;

/** The text of a new page. Existing pages are only ever spliced, never composed again. */
export function composePage(properties: Properties, body: string): string {
  const lines = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : propertyText(name, value),
  );
  return `---\n${lines.join('\n')}\n---\n\n${body.trim()}\n`;
}

export function propertyText(name: string, value: PropertyValue): string {
  const key = yamlString(name);
  if (typeof value !== 'object') return `${key}: ${scalarText(name, value)}`;
  if (value.length === 0) return `${key}: []`;
  return [`${key}:`, ...value.map((item) => `  - ${yamlString(item)}`)].join('\n');
}

export function scalarText(name: string, value: string | number | boolean): string {
  if (typeof value !== 'string') return String(value);
  return name === 'title' || name === 'summary' ? yamlQuoted(value) : yamlString(value);
}
