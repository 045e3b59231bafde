// An operation's input, described once for the type checker, the command line and validation.
import { VaultError } from '../errors.js';
import { spelling } from '../markdown/words.js';
import { didYouMean } from '../vault/nearest.js';

export interface Field<T = unknown, Required extends boolean = boolean> {
  kind: 'text' | 'texts' | 'integer' | 'number' | 'flag' | 'pairs' | 'objects' | 'data';
  summary: string;
  required: Required;
  /** Given on the command line by position. `words` joins all that remain. */
  positional?: true | 'words';
  /** The value's name in help, such as `REF`. */
  value?: string;
  choices?: readonly string[];
  minimum?: number;
  /** A flag that is on unless turned off with `--no-…`. */
  negated?: true;
  /** On the command line, `-` stands for standard input. */
  piped?: true;
  /** Never set: it carries the value's type. */
  type?: T;
}

export type Fields = Record<string, Field>;

type Details = Pick<Field, 'positional' | 'value' | 'minimum' | 'negated' | 'piped'>;
type ValueOf<F> = F extends Field<infer T> ? T : never;

export type InputOf<F extends Fields> = {
  [K in keyof F as F[K]['required'] extends true ? K : never]: ValueOf<F[K]>;
} & {
  [K in keyof F as F[K]['required'] extends true ? never : K]?: ValueOf<F[K]>;
};

function fieldOf<T>(kind: Field['kind']): (summary: string, details?: Details) => Field<T, false> {
  return (summary, details) => ({ kind, summary, required: false, ...details });
}

export const text = fieldOf<string>('text');
export const texts = fieldOf<string[]>('texts');
export const integer = fieldOf<number>('integer');
export const number = fieldOf<number>('number');
/** `KEY=VALUE` strings, or from a program an object. */
export const pairs = fieldOf<string[] | Record<string, unknown>>('pairs');
/** On the command line, a file of JSON or YAML. */
export const objects = fieldOf<Record<string, unknown>[]>('objects');
/** As `objects`, but one object will do too. */
export const data = fieldOf<object>('data');
export const flag = fieldOf<boolean>('flag');

export function choice<const T extends string>(
  summary: string,
  choices: readonly T[],
  details?: Details,
): Field<T, false> {
  return { kind: 'text', summary, required: false, choices, ...details };
}

export function required<T>(field: Field<T, false>): Field<T, true> {
  return { ...field, required: true };
}

export const WRITE_FIELDS = {
  actor: text('Who is acting, for the commit and the log', { value: 'NAME' }),
  reason: text('Why, for the commit and the history', { value: 'TEXT' }),
  dryRun: flag('Show what would change, and change nothing'),
  commit: flag('Leave the change in the work tree', { negated: true }),
};

/** Returns the input, with a lone string made a list where a list is expected. */
export function checkInput<F extends Fields>(
  fields: F,
  input: unknown,
  shown: (name: string, field: Field) => string = (name) => name,
): InputOf<F> {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    throw new VaultError('invalid_input', 'The input must be one object.');
  }
  const given = new Map(Object.entries(input).filter(([, value]) => value !== undefined));
  for (const name of given.keys()) {
    if (Object.hasOwn(fields, name)) continue;
    throw new VaultError(
      'invalid_input',
      `\`${name}\` is not an input here.${didYouMean(name, Object.keys(fields))}`,
    );
  }
  for (const [name, field] of Object.entries(fields)) {
    if (/^(texts|pairs)$/.test(field.kind) && typeof given.get(name) === 'string')
      given.set(name, [given.get(name)]);
    const typed: unknown = given.get(name);
    const meant =
      typeof typed === 'string' && field.choices?.find((one) => spelling(one) === spelling(typed));
    if (meant) given.set(name, meant);
    const expected = given.has(name) ? mismatch(field, given.get(name)) : field.required && 'given';
    if (!expected) continue;
    const advice = typeof typed === 'string' ? didYouMean(typed, field.choices ?? []) : '';
    throw new VaultError(
      'invalid_input',
      `\`${shown(name, field)}\` must be ${expected}.${advice}`,
    );
  }
  return Object.fromEntries(given) as InputOf<F>;
}

function mismatch({ kind, choices, minimum = 0 }: Field, value: unknown): string | false {
  if (kind === 'flag') return typeof value !== 'boolean' && 'true or false';
  if (kind === 'integer')
    return (
      !(Number.isInteger(value) && Number(value) >= minimum) && `a whole number, ${minimum} or more`
    );
  const isObject = (one: unknown): boolean =>
    typeof one === 'object' && one !== null && !Array.isArray(one);
  if (kind === 'number')
    return !(typeof value === 'number' && value >= 0 && value <= 1) && 'a number from 0 to 1';
  if (kind === 'objects')
    return (
      !(Array.isArray(value) && value.length > 0 && value.every(isObject)) && 'a list of objects'
    );
  if (kind === 'data')
    return !(typeof value === 'object' && value !== null) && 'an object or a list';
  if (kind === 'pairs' && isObject(value)) return false;
  if (kind === 'texts' || kind === 'pairs')
    return (
      !(Array.isArray(value) && value.every((one) => typeof one === 'string')) &&
      'a list of strings'
    );
  if (typeof value !== 'string') return 'a string';
  return choices !== undefined && !choices.includes(value) && `one of: ${choices.join(', ')}`;
}

/** A list of texts whose help says that the option may be repeated. */
export const several = (summary: string, value = 'TEXT'): ReturnType<typeof texts> =>
  texts(`${summary}; may be repeated`, { value });
