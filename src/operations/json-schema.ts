// An input field as JSON Schema.
import type { Field } from './fields.js';

// An interface would not pass for JSON.
export type JsonSchema = {
  type: string;
  enum?: string[];
  items?: JsonSchema;
  description?: string;
};

const TYPES: Record<Field['kind'], JsonSchema> = {
  text: { type: 'string' },
  texts: { type: 'array', items: { type: 'string' } },
  integer: { type: 'integer' },
  number: { type: 'number' },
  flag: { type: 'boolean' },
  pairs: { type: 'object' },
  objects: { type: 'array', items: { type: 'object' } },
  data: { type: 'object' },
};

export function schemaOf(kind: Field['kind'], choices?: readonly string[]): JsonSchema {
  if (!choices) return TYPES[kind];
  const one = { type: 'string', enum: [...choices] };
  return kind === 'texts' ? { type: 'array', items: one } : one;
}
