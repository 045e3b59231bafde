// Every command with its inputs, for the help, the completions and the reference.
import { OPERATIONS } from '../operations/all.js';
import { choice, flag, text, type Fields } from '../operations/fields.js';
import type { Operation } from '../operations/operation.js';
import { SERVICES } from './services.js';

/** Every command takes these, and `-C DIR`. */
export const SHARED_FIELDS: Fields = {
  vault: text('Work on this registered vault', { value: 'NAME' }),
  json: flag('Print one JSON object'),
};

/** These say how a result is printed, so the library does not have them. */
export const PRINTING_FIELDS: Record<string, Fields | undefined> = {
  lint: {
    format: choice('How to print', ['text', 'json', 'sarif', 'github'], { value: 'FORMAT' }),
  },
};

/** The commands that share a first word. */
export const GROUPS: Record<string, string | undefined> = {
  vaults: 'Name the vaults that you use',
  task: 'Plan, claim, finish and look over tasks',
  epic: 'Group tasks under a goal',
  skill: 'Keep and recall procedures',
  trace: 'Record decisions, and find precedents',
  identity: 'Say who agents work for',
  fact: 'Promote, export and import facts',
  code: 'Search code, and link pages to it',
  key: 'Let people and agents into the server',
};

export type Listed = Pick<
  Operation,
  'name' | 'summary' | 'example' | 'input' | 'compatibility' | 'aliases'
>;

/** Without those that only git calls. */
export function commands(): Listed[] {
  const operations = Object.values<Operation>(OPERATIONS).filter(({ internal }) => !internal);
  return [...operations, ...Object.values(SERVICES)].map((one) => ({
    ...one,
    input: { ...one.input, ...PRINTING_FIELDS[one.name] },
  }));
}
