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

export function anyOf<const T extends string>(
  summary: string,
  choices: readonly T[],
  value: string,
): Field<T[], false> {
  return { ...several(summary, value), choices, type: undefined };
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
    if (field.choices && given.has(name))
      given.set(name, spelledAs(field.choices, given.get(name)));
    const value: unknown = given.get(name);
    const expected = given.has(name) ? mismatch(field, value) : field.required && 'given';
    if (!expected) continue;
    const wrong: unknown = [value].flat().find((one) => !field.choices?.includes(one as string));
    const advice = typeof wrong === 'string' ? didYouMean(wrong, field.choices ?? []) : '';
    throw new VaultError(
      'invalid_input',
      `\`${shown(name, field)}\` must be ${expected}.${advice}`,
    );
  }
  return Object.fromEntries(given) as InputOf<F>;
}

/** `In Progress` is `in_progress`. */
function spelledAs(choices: readonly string[], typed: unknown): unknown {
  if (Array.isArray(typed)) return typed.map((one) => spelledAs(choices, one));
  if (typeof typed !== 'string') return typed;
  return choices.find((one) => spelling(one) === spelling(typed)) ?? typed;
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
  const isList = kind === 'texts' || kind === 'pairs';
  const all: unknown = isList ? value : [value];
  if (!Array.isArray(all) || all.some((one) => typeof one !== 'string'))
    return isList ? 'a list of strings' : 'a string';
  const isKnown = (one: string): boolean => choices?.includes(one) ?? true;
  return !(all as string[]).every(isKnown) && `one of: ${choices?.join(', ') ?? ''}`;
}

/** A list of texts whose help says that the option may be repeated. */
export const several = (summary: string, value = 'TEXT'): ReturnType<typeof texts> =>
  texts(`${summary}; may be repeated`, { value });
