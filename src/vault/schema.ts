// JSON Schema validation, with ajv's errors turned into sentences.
import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import { readDate } from '../markdown/dates.js';
import { didYouMean } from './nearest.js';

export interface Schema {
  [keyword: string]: unknown;
  type?: string | string[];
  enum?: unknown[];
  format?: string;
  required?: string[];
  properties?: Record<string, Schema>;
  items?: Schema;
}

export interface Violation {
  /** The keys that lead to the value. */
  path: string[];
  keyword: string;
  /** Reads on from the value's name, and ends with a full stop. */
  complaint: string;
  schema: Schema;
  /** Where a key is missing, the unknown keys that stand there. */
  others: string[];
}

export type Validator = (value: unknown) => Violation[];

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  array: 'a list',
  object: 'a set of `key: value` lines',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  null: 'empty',
};

const isDate = (text: string): boolean => readDate(text).kind === 'valid';

/** `others` are schemas that this one may name in a `$ref`, by file name. */
export function validatorFor(schema: Schema, others: Record<string, Schema> = {}): Validator {
  // Loading the meta-schema would cost the hook more than all its checks together.
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    meta: false,
    validateSchema: false,
    code: { optimize: false },
    formats: { date: isDate, 'date-time': isDate },
  });
  if (JSON.stringify(schema).includes('"$ref"')) {
    for (const [name, other] of Object.entries(others)) ajv.addSchema({ ...other, $id: name });
  }
  const validate: ValidateFunction = ajv.compile({ ...schema, $id: undefined, $async: undefined });
  return (value) =>
    validate(value) ? [] : (validate.errors ?? []).filter(isCause).map(violationOf);
}

function isCause({ keyword, schemaPath }: ErrorObject): boolean {
  return keyword !== 'if' && !/\/(anyOf|oneOf)\/\d/.test(schemaPath);
}

function violationOf(error: ErrorObject): Violation {
  const params = error.params as Record<string, unknown>;
  const schema = (error.parentSchema ?? {}) as Schema;
  const steps = error.instancePath.split('/').slice(1);
  const path = steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const named = params.missingProperty ?? params.additionalProperty;
  if (typeof named === 'string') path.push(named);
  const keys = error.keyword === 'required' ? Object.keys(error.data as object) : [];
  const others = keys.filter((key) => !schema.properties?.[key]);
  return {
    path,
    keyword: error.keyword,
    schema,
    others,
    complaint: complaintOf(error, schema, path),
  };
}

function complaintOf(
  { keyword, data, message }: ErrorObject,
  schema: Schema,
  path: string[],
): string {
  const found = typeof data === 'string' ? data : JSON.stringify(data);
  if (keyword === 'required') return 'is missing.';
  if (keyword === 'additionalProperties') {
    const known = Object.keys(schema.properties ?? {});
    return `is not a known key.${didYouMean(path.at(-1) ?? '', known) || ` Use one of: ${known.join(', ')}.`}`;
  }
  if (keyword === 'enum' || keyword === 'const') {
    const allowed = (schema.enum ?? [schema.const]).map(String);
    return `is "${found}", which is not one of: ${allowed.join(', ')}.${didYouMean(found, allowed)}`;
  }
  if (keyword === 'type') {
    const names = [schema.type ?? []].flat().map((type) => TYPE_NAMES[type] ?? type);
    return `must be ${names.join(' or ')}.`;
  }
  if (keyword === 'format') return dateComplaint(found);
  return `${message ?? 'is not valid'}.`;
}

function dateComplaint(text: string): string {
  const date = readDate(text);
  if (date.kind === 'misspelt') return `is "${text}". Write it as ${date.day}.`;
  if (date.kind === 'ambiguous') {
    return `is "${text}", which is ambiguous. Write ${date.days.join(' or ')}, whichever is meant.`;
  }
  const cause = date.kind === 'impossible' ? 'not in the calendar' : 'not a date';
  return `is "${text}", which is ${cause}. Write a day as YYYY-MM-DD.`;
}
