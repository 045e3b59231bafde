// The vaults that this user has named.
import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { messageOf, toVaultError, VaultError } from '../errors.js';
import { decode } from '../markdown/encoding.js';
import { didYouMean } from './nearest.js';
import { userFolder } from './user-folders.js';

export const KINDS = ['vault', 'folder', 'obsidian', 'code-reference'] as const;
export const ACCESS = ['read', 'write'] as const;
/** These two always mean the project's own vault and the global one, whatever those are named. */
export const [PROJECT, GLOBAL] = ['project', 'global'];
export const VAULT_NAME = /^[a-z][a-z\d_-]{1,39}$/;

export interface Registered {
  name: string;
  path: string;
  kind: (typeof KINDS)[number];
  access: (typeof ACCESS)[number];
  global?: boolean;
  /** The code repositories that it is the vault of: by remote, and by folder. */
  remotes?: string[];
  projects?: string[];
}

export function registryFile(): string {
  return join(userFolder('config'), 'vaults.json');
}

export function readRegistry(): Registered[] {
  const file = registryFile();
  const { text } = existsSync(file) ? decode(readFileSync(file)) : { text: '' };
  if (text.trim() === '') return [];
  try {
    const { version = 1, vaults } = JSON.parse(text) as { version?: unknown; vaults?: unknown };
    if (version !== 1) throw new Error('It is from a newer vault-tools');
    if (!Array.isArray(vaults)) throw new Error('`vaults` must be a list');
    return (vaults as (Partial<Registered> | null)[]).map((entry, at) => {
      const fault = faultIn(entry ?? {});
      if (fault) throw new Error(`In vault ${at + 1}, ${fault}`);
      return entry as Registered;
    });
  } catch (error) {
    const message = `${file} cannot be used. ${messageOf(error)}. Mend it, or move it away.`;
    throw new VaultError('invalid_config', message, { path: file });
  }
}

export interface Registry {
  all: Registered[];
  broken?: VaultError;
}

/** For calls that must go on without it. One that cannot be read might have said that a vault is read-only. */
export function loadRegistry(): Registry {
  try {
    return { all: readRegistry() };
  } catch (error) {
    return { all: [], broken: toVaultError(error) };
  }
}

function faultIn(entry: Partial<Registered>): string | undefined {
  const { name, path, kind, access, remotes = [], projects = [] } = entry;
  if (typeof name !== 'string' || !VAULT_NAME.test(name)) return '`name` must be a lower-case word';
  if (typeof path !== 'string' || !isAbsolute(path)) return '`path` must be a full path';
  if (!KINDS.some((one) => one === kind)) return `\`kind\` must be one of: ${KINDS.join(', ')}`;
  if (!ACCESS.some((one) => one === access)) return '`access` must be read or write';
  const isList = (list: unknown): boolean =>
    Array.isArray(list) && list.every((one) => typeof one === 'string');
  return isList(remotes) && isList(projects)
    ? undefined
    : '`remotes` and `projects` must be lists of strings';
}

export function findRegistered(all: readonly Registered[], name: string): Registered | undefined {
  const wanted = name.toLowerCase();
  return all.find((one) => (wanted === GLOBAL ? one.global : one.name === wanted));
}

export function requireRegistered(all: readonly Registered[], name: string): Registered {
  const found = findRegistered(all, name);
  if (found) return found;
  const names = all.map((one) => one.name);
  const advice =
    name === GLOBAL
      ? '`vault-tools vaults add NAME FOLDER --global` names one.'
      : didYouMean(name, names).trim() || '`vault-tools vaults list` shows those that are.';
  throw new VaultError('not_found', `No vault is registered as "${name}". ${advice}`);
}
