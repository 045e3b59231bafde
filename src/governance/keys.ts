import { randomBytes } from 'node:crypto';
import { VaultError } from '../errors.js';
import { timeText } from '../markdown/dates.js';
import { fold } from '../markdown/words.js';
import { withLock } from '../store/lock.js';
import { BUILT_IN_ROLES } from '../vault/access/settings.js';
import { hashOfKey, keyFile, readKeys, USUAL_RATE, type KeyRecord } from '../vault/keys.js';
import { didYouMean } from '../vault/nearest.js';
import type { Workspace } from '../vault/workspace.js';
import { writeWhole } from '../vault/write-whole.js';

export type ListedKey = Omit<KeyRecord, 'hash'>;

function listed({ name, role, human, rate, dailyBudget, created, revoked }: KeyRecord): ListedKey {
  return { name, role, human, rate, dailyBudget, created, revoked };
}

function changeKeys<T>({ stateFolder }: Workspace, change: (keys: KeyRecord[]) => T): Promise<T> {
  return withLock(stateFolder, () => {
    const keys = readKeys(stateFolder);
    const result = change(keys);
    const text = `${JSON.stringify({ version: 1, keys }, undefined, 2)}\n`;
    writeWhole(keyFile(stateFolder), text, 0o600);
    return Promise.resolve(result);
  });
}

export interface KeyRequest {
  name: string;
  role: string;
  human?: boolean;
  rate?: number;
  dailyBudget?: number;
}

export async function addKey(
  workspace: Workspace,
  request: KeyRequest,
): Promise<ListedKey & { key: string }> {
  const { name, human = false, rate = USUAL_RATE, dailyBudget = null } = request;
  workspace.requireRepository();
  workspace.requireWritable();
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_.@+-]{0,99}$/u.test(name))
    throw new VaultError(
      'invalid_input',
      "A key's name has 1 to 100 letters, digits and the signs _ . @ + -, and no space.",
    );
  const { access } = (await workspace.view()).policy.config;
  const [role, roles] = [
    fold(request.role),
    [...new Set([...BUILT_IN_ROLES, ...access.roles.map((one) => one.name)])],
  ];
  if (!roles.includes(role))
    throw new VaultError(
      'invalid_input',
      `There is no role "${request.role}".${didYouMean(role, roles)} The roles are: ${roles.join(', ')}. \`access.roles\` in .vault/config.yaml adds one.`,
    );
  const key = `vt_${randomBytes(32).toString('base64url')}`;
  return changeKeys(workspace, (keys) => {
    if (keys.some((one) => !one.revoked && fold(one.name) === fold(name)))
      throw new VaultError(
        'exists',
        `There is a key named "${name}". Revoke it first, or choose another name.`,
      );
    const record = {
      name,
      role,
      human,
      rate,
      dailyBudget,
      created: timeText(),
      revoked: null,
      hash: hashOfKey(key),
    };
    keys.push(record);
    return { key, ...listed(record) };
  });
}

export function listKeys(workspace: Workspace): ListedKey[] {
  return readKeys(workspace.stateFolder).map(listed);
}

/** Its record stays, so that revoking the last key does not open the server to all. */
export function revokeKey(workspace: Workspace, name: string): Promise<ListedKey> {
  return changeKeys(workspace, (keys) => {
    const live = keys.filter(({ revoked }) => !revoked);
    const record = live.find((one) => fold(one.name) === fold(name));
    if (!record)
      throw new VaultError(
        'not_found',
        `There is no key "${name}" in use.${didYouMean(
          name,
          live.map((one) => one.name),
        )}`,
      );
    record.revoked = timeText();
    return listed(record);
  });
}
