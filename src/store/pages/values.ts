import { VaultError } from '../../errors.js';
import type { PropertyValue } from '../../markdown/compose.js';
import { WIKILINK } from '../../markdown/links.js';
import { schemaFor } from '../../vault/page-types.js';
import type { Policy } from '../../vault/policy.js';

/** `KEY=VALUE` as typed, or from a program an object. */
export type Settings = string | string[] | Record<string, unknown>;

/** Reads values for what the type's schema expects, so that `title=1984` is text and `tags=a/b` a list. */
export async function propertyValues(
  policy: Policy,
  type: string | undefined,
  given: Settings = [],
): Promise<Record<string, PropertyValue>> {
  const { properties = {} } = schemaFor(policy, type, true);
  const typed = typeof given === 'string' || Array.isArray(given);
  const values = new Map<string, PropertyValue>();
  for (const [name, value] of typed ? [given].flat().map(splitPair) : Object.entries(given)) {
    requireName(name);
    // These two may be lists, but are most often one name.
    const expected =
      Object.hasOwn(properties, name) && !/^(owner|reviewed_by)$/.test(name)
        ? properties[name]?.type
        : undefined;
    values.set(name, flat(name, typed ? await readValue(String(value), expected) : value));
  }
  return Object.fromEntries(values);
}

export function requireName(name: string): void {
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_ .-]{0,99}$/u.test(name) && name !== '__proto__') return;
  throw new VaultError(
    'invalid_input',
    `"${name}" is not a property name. Use letters, digits, _ and -.`,
  );
}

function splitPair(pair: string): [string, string] {
  const at = pair.indexOf('=');
  if (at < 1) throw new VaultError('invalid_input', `"${pair}" is not KEY=VALUE.`);
  return [pair.slice(0, at).trim(), pair.slice(at + 1).trim()];
}

async function readValue(text: string, expected: unknown): Promise<unknown> {
  if (expected === 'string') return text;
  const links = text.match(WIKILINK) ?? [];
  if (links.length > 0 && /^(\[[\s,]*\]|[\s,]*)$/.test(text.replace(WIKILINK, ''))) {
    return expected === 'array' || links[0] !== text ? links : text;
  }
  if (/^\[.*\]$/.test(text)) {
    const { value, error } = (await import('../../markdown/yaml.js')).parseYaml(text);
    if (!error) return value;
  }
  if (expected === 'array')
    return text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean);
  if (text === 'true' || text === 'false') return text === 'true';
  return text !== '' && String(Number(text)) === text && Number.isFinite(Number(text))
    ? Number(text)
    : text;
}

function flat(name: string, value: unknown): PropertyValue {
  const isScalar = (one: unknown): one is string | number | boolean =>
    ['string', 'number', 'boolean'].includes(typeof one);
  if (isScalar(value)) return value;
  if (Array.isArray(value) && value.every(isScalar)) return value.map(String);
  throw new VaultError(
    'invalid_input',
    `\`${name}\` must be text, a number, true or false, or a list of those. Obsidian cannot edit nested properties.`,
  );
}
