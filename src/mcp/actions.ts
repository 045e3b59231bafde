// A tool's actions, each with the operation behind it and the inputs that it offers.
import { VaultError } from '../errors.js';
import { OPERATIONS } from '../operations/all.js';
import { integer, text, type Fields } from '../operations/fields.js';
import { isFilter, mayUse, type Powers } from '../operations/membership.js';
import type { Operation } from '../operations/operation.js';
import { didYouMean } from '../vault/nearest.js';
import type { Action, ToolPlan } from './tools.js';

export interface Offered {
  name: string;
  operation: Operation;
  summary: string;
  fields: Fields;
  fixed: Record<string, unknown>;
}

/** The server says who is acting, and every write is committed. */
const NEVER_OFFERED = ['commit', 'actor'];
const OFFSET = integer('From `next`, to go on');
const VAULT = text('`global`, or another vault by name');

export function actionsOf(tool: ToolPlan, severalVaults: boolean, powers?: Powers): Offered[] {
  return Object.entries(tool.actions).flatMap(([name, given]) => {
    const action: Action = typeof given === 'string' ? { operation: given } : given;
    const operation: Operation = OPERATIONS[action.operation];
    const { only, without = [], fixed = {}, summary = operation.summary } = action;
    const isOpen = (key?: string): boolean => !powers || mayUse(powers, operation, key);
    if (![undefined, action.needs, ...Object.keys(fixed)].every(isOpen)) return [];
    const own = Object.entries(operation.input).filter(
      ([key]) =>
        (only?.includes(key) ?? true) &&
        !without.includes(key) &&
        isOpen(key) &&
        (!NEVER_OFFERED.includes(key) || isFilter(operation, key)),
    );
    const fields = {
      ...Object.fromEntries(
        own.map(([key, field]) => [
          key,
          key === action.needs ? { ...field, required: true } : field,
        ]),
      ),
      ...(tool.effect === 'reads' && name !== 'briefing' && { offset: OFFSET }),
      ...(severalVaults && { vault: VAULT }),
    };
    return { name, operation, summary, fields, fixed };
  });
}

export function actionNamed(actions: readonly Offered[], name: unknown): Offered {
  const found = name === undefined ? actions[0] : actions.find((one) => one.name === name);
  if (found) return found;
  const names = actions.map((one) => one.name);
  throw new VaultError(
    'invalid_input',
    `\`action\` must be one of: ${names.join(', ')}.${typeof name === 'string' ? didYouMean(name, names) : ''}`,
  );
}

/** Models send null for what they leave out, and a list of one where two actions share a name. */
export function argumentsFor({ fields }: Offered, given: object): Record<string, unknown> {
  const entries = Object.entries(given as Record<string, unknown>).flatMap(([key, value]) => {
    if (value === null) return [];
    const lone = fields[key]?.kind === 'text' && Array.isArray(value) && value.length === 1;
    return [[key, lone ? (value as unknown[])[0] : value] as const];
  });
  return Object.fromEntries(entries);
}
