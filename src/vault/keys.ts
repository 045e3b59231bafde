// A server's keys. They are kept under the git directory, as hashes, so no commit or clone ever has one.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode, VaultError } from '../errors.js';

export interface KeyRecord {
  /** The actor of all that is done with it. */
  name: string;
  role: string;
  /** A key is an agent's unless it says otherwise. */
  human: boolean;
  /** Requests in a minute, and in a day. */
  rate: number;
  dailyBudget: number | null;
  created: string;
  revoked: string | null;
  hash: string;
}

export const USUAL_RATE = 600;

export function keyFile(stateFolder: string): string {
  return join(stateFolder, 'keys.json');
}

/** A key has 256 random bits, so a quick hash is enough. */
export function hashOfKey(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

/** The revoked ones too. A file that cannot be read must never pass for one without keys. */
export function readKeys(stateFolder: string): KeyRecord[] {
  try {
    const { keys } = JSON.parse(readFileSync(keyFile(stateFolder), 'utf8').trim()) as {
      keys: KeyRecord[];
    };
    if (keys.every(({ name, hash, role }) => name && hash && role)) return keys;
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
  }
  throw new VaultError(
    'invalid_config',
    "keys.json in the vault's git directory is damaged. Restore it, or delete it and add the keys again.",
  );
}
