import { readDate } from '../markdown/dates.js';
import type { Schema } from './schema.js';

const REMARK = /^(\$schema|\$comment|title|description|default|examples|x-.*)$/;

/**
 * True only for a value that ajv would accept. Compiling a schema takes longer than the rest of
 * the hook, so it is left for values that fail, and for schemas with other keywords than these.
 */
export function isPlainlyValid(schema: Schema, value: unknown): boolean {
  if (typeof schema !== 'object') return false;
  for (const keyword in schema) if (!satisfies(schema, keyword, value)) return false;
  return true;
}

function satisfies(schema: Schema, keyword: string, value: unknown): boolean {
  const fields = kindOf(value) === 'object' ? (value as Record<string, unknown>) : undefined;
  switch (keyword) {
    case 'type':
      return (
        schema.type === kindOf(value) || (schema.type === 'number' && typeof value === 'number')
      );
    case 'enum':
      return schema.enum?.includes(value) ?? false;
    case 'minimum':
      return typeof value === 'number' && value >= Number(schema.minimum);
    case 'format':
      return typeof value === 'string' && readDate(value).kind === 'valid';
    case 'items':
      return (
        Array.isArray(value) && value.every((item) => isPlainlyValid(schema.items ?? {}, item))
      );
    case 'required':
      return schema.required?.every((name) => fields?.[name] !== undefined) ?? false;
    case 'properties':
      return (
        fields !== undefined &&
        Object.keys(schema.properties ?? {}).every(
          (name) =>
            fields[name] === undefined ||
            isPlainlyValid(schema.properties?.[name] as Schema, fields[name]),
        )
      );
    default:
      return REMARK.test(keyword);
  }
}

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : Number.isInteger(value) ? 'integer' : typeof value;
}
