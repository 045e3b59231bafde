// Which calls a member of a server may make. What they may see and change is decided beneath, by the view and the transaction.
import { VaultError } from '../errors.js';
import type { Member, Rights } from '../vault/access/rights.js';
import type { View } from '../vault/view.js';
import type { Operation } from './operation.js';
import { STEP_OPERATIONS } from './step.js';

export type Powers = Pick<Rights, 'admin' | 'restricted' | 'writes'>;

/** These reach past the vault, or leave a change that no commit accounts for. */
const LOCAL: Record<string, true | readonly string[] | undefined> = {
  '*': ['actor', 'commit'],
  promote: true,
  doctor: ['fix'],
  sync: ['remote'],
  forget: ['purge'],
  lint: ['staged'],
  review: ['by'],
  scan: ['message'],
};

/** These work on the files or the history as a whole, past any screen. */
const FOR_ADMINS: typeof LOCAL = {
  attach: true,
  audit: true,
  'code context': true,
  'code link': true,
  'code outline': true,
  'code search': true,
  'code show': true,
  'code unlink': true,
  doctor: true,
  embed: true,
  'index-rebuild': true,
  'index-update': true,
  'memory-refresh': true,
  scan: true,
  sweep: true,
  sync: true,
  usage: true,
  ingest: ['files'],
  lint: ['fix', 'report', 'range'],
  status: ['refresh'],
  'task move': ['commits', 'collect', 'file'],
};

const isIn = (table: typeof LOCAL, name: string, key: string): boolean =>
  [table['*'], table[name]].some((keys) => Array.isArray(keys) && keys.includes(key));

/** In `trace precedent`, `actor` says whose decisions are wanted. */
export function isFilter({ input }: Operation, key: string): boolean {
  return input[key]?.summary.startsWith('Only') === true;
}

export function isServed({ name, forPeople, internal, compatibility }: Operation): boolean {
  return !(forPeople ?? internal ?? compatibility) && LOCAL[name] !== true;
}

export function isServedInput(operation: Operation, key: string): boolean {
  return isFilter(operation, key) || !isIn(LOCAL, operation.name, key);
}

/** Without a key, whether the operation is open at all. */
export function mayUse(
  { admin, restricted, writes }: Powers,
  operation: Operation,
  key?: string,
): boolean {
  const { name, writesWith } = operation;
  const unbound = admin && !restricted;
  if (key === undefined)
    return (
      isServed(operation) &&
      (unbound || FOR_ADMINS[name] !== true) &&
      (writes || !operation.writes || writesWith !== undefined)
    );
  return (
    isServedInput(operation, key) &&
    (unbound || !isIn(FOR_ADMINS, name, key)) &&
    (writes || !writesWith?.includes(key))
  );
}

/** Returns the input, with the member as its actor. */
export function admitted(
  operation: Operation,
  input: Record<string, unknown>,
  member: Member,
  rights: Rights,
): Record<string, unknown> {
  if (rights.names.length === 0)
    throw new VaultError('forbidden', `${member.name} has no role in this vault.`, {
      roleless: true,
    });
  const steps = operation.name === 'batch' ? (input.operations as Record<string, unknown>[]) : [];
  for (const [one, given] of [
    [operation, input] as const,
    ...steps.map((step) => [STEP_OPERATIONS.get(String(step.op)), step] as const),
  ]) {
    if (!one) continue;
    if (!mayUse(rights, one))
      throw new VaultError('forbidden', `${member.name} may not use \`${one.name}\` here.`);
    const isSet = (key: string): boolean =>
      given[key] !== undefined &&
      !(Array.isArray(given[key]) && given[key].length === 0) &&
      (given[key] !== false || key === 'commit');
    const barred = Object.keys(given).find(
      (key) => key !== 'actor' && isSet(key) && !mayUse(rights, one, key),
    );
    if (barred)
      throw new VaultError(
        'forbidden',
        `${member.name} may not give \`${barred}\` to \`${one.name}\` here.`,
      );
  }
  return 'actor' in operation.input && !isFilter(operation, 'actor')
    ? { ...input, actor: member.name }
    : input;
}

/** A write works on the whole vault, so its account of itself may name files that the member cannot see. */
export function concealing(
  { screen }: View,
  input: unknown,
): { result<T extends object>(result: T): T; error(error: VaultError): VaultError } {
  const given = JSON.stringify(input);
  // What the caller typed is answered as if it named nothing.
  const namesHidden = (text: string): boolean =>
    [...(screen?.rights?.restricted ? screen.hidden : [])].some(
      (path) => text.includes(path) && !given.includes(path),
    );
  const shown = (value: unknown, key: string): unknown => {
    if (!Array.isArray(value)) return value;
    return value.flatMap((one: unknown) => {
      if (typeof one === 'string')
        return screen?.hidden.has(one) || (key === 'notices' && namesHidden(one)) ? [] : [one];
      return key === 'results' && typeof one === 'object' && one !== null ? [within(one)] : [one];
    });
  };
  const within = <T extends object>(result: T): T =>
    Object.fromEntries(Object.entries(result).map(([key, value]) => [key, shown(value, key)])) as T;
  return {
    result: within,
    error: (error) =>
      namesHidden(error.message + JSON.stringify(error.details))
        ? new VaultError(
            error.code,
            'This cannot be done, for a reason that only an admin can look into. Nothing was changed.',
          )
        : error,
  };
}
