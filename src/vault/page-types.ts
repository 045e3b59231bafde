import { slugify } from '../markdown/words.js';
import { remembered } from '../collections.js';
import { isPlainlyValid } from './plainly-valid.js';
import type { Policy } from './policy.js';
import type { Schema, Validator, Violation } from './schema.js';

export const STANDARD_TYPES = [
  'source',
  'concept',
  'entity',
  'comparison',
  'decision',
  'report',
  'evaluation',
  'index',
];
export const STANDARD_STATUSES = ['draft', 'review', 'active', 'archived', 'deprecated'];
export const REQUIRED_IN_WIKI = ['title', 'type', 'created', 'updated', 'status', 'tags'];

const TEXT: Schema = { type: 'string' };
const DATE: Schema = { type: 'string', format: 'date' };
const LIST: Schema = { type: 'array', items: TEXT };

/** What all pages share, with the type's own schema laid over it. */
export function schemaFor(policy: Policy, type: string | undefined, inWiki: boolean): Schema {
  const own = policy.types.get(type ?? '') ?? {};
  const properties: Record<string, Schema> = {
    title: TEXT,
    created: DATE,
    updated: DATE,
    status: {
      type: 'string',
      enum: [...new Set([...STANDARD_STATUSES, ...policy.config.statuses])],
    },
    tags: LIST,
    summary: TEXT,
    aliases: LIST,
    sources: LIST,
    related: LIST,
    owner: LIST,
    confidence: { type: 'string', enum: ['high', 'medium', 'low', 'unverified'] },
    reviewed_by: LIST,
  };
  for (const [name, schema] of Object.entries(own.properties ?? {})) {
    properties[name] = schema.type ? schema : { ...properties[name], ...schema };
  }
  // The file's name decides which type a schema is for, even when it was copied from another.
  properties.type = { type: 'string', enum: [...policy.types.keys()] };
  const required = [...new Set([...(inWiki ? REQUIRED_IN_WIKI : []), ...(own.required ?? [])])];
  return { ...own, type: 'object', properties, required };
}

export interface TypeCheck {
  schema: Schema;
  /** The properties that it describes or requires. */
  names: string[];
  validate: (value: unknown) => Promise<Violation[]>;
}

const checks = new WeakMap<Policy, Map<string, TypeCheck>>();

export function typeCheck(policy: Policy, type: string | undefined, inWiki: boolean): TypeCheck {
  const known = remembered(checks, policy, () => new Map<string, TypeCheck>());
  const name = policy.types.has(type ?? '') ? type : undefined;
  return remembered(known, `${String(inWiki)} ${name ?? ''}`, () => {
    const schema = schemaFor(policy, name, inWiki);
    let compiled: Promise<Validator> | undefined;
    const validate: TypeCheck['validate'] = async (value) =>
      isPlainlyValid(schema, value) ? [] : (await (compiled ??= compile(policy, schema)))(value);
    const names = new Set([...Object.keys(schema.properties ?? {}), ...(schema.required ?? [])]);
    return { schema, names: [...names], validate };
  });
}

async function compile({ types }: Policy, schema: Schema): Promise<Validator> {
  const others = [...types].flatMap(([name, own]) =>
    [`${name}.json`, `${name}.schema.json`].map((file) => [file, own] as const),
  );
  return (await import('./schema.js')).validatorFor(schema, Object.fromEntries(others));
}

/** The index heading under which pages of this type are listed. */
export function sectionFor(policy: Policy, type: string | undefined): string {
  const named = policy.types.get(type ?? '')?.['x-section'];
  if (typeof named === 'string') return named;
  if (type === undefined || !policy.types.has(type)) return 'Other';
  const many = type
    .replace(/([^aeiou])y$/, '$1ie')
    .replace(/is$/, 'e')
    .replace(/(x|s|ch|sh)$/, '$1e');
  return `${many.charAt(0).toUpperCase()}${many.slice(1).replaceAll('-', ' ')}s`;
}

/** Where new pages of this type go, with a final slash. */
export function folderFor(policy: Policy, type: string): string {
  const named = policy.types.get(type)?.['x-folder'];
  return typeof named === 'string'
    ? named.replace(/\/?$/, '/')
    : `wiki/${slugify(sectionFor(policy, type))}/`;
}
