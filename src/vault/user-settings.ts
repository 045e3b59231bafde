// The user's own settings. Addresses and commands come from here, and never from a vault.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import { decode, doubtAbout } from '../markdown/encoding.js';
import type { Schema } from './schema.js';
import { userFolder } from './user-folders.js';

const SECTIONS = { run: {}, embeddings: {} };

/** One section of the file, checked against the schemas of its keys. */
export async function userSettings<T>(
  section: keyof typeof SECTIONS,
  properties: Record<string, Schema>,
): Promise<Partial<T>> {
  const file = join(userFolder('config'), 'settings.yaml');
  if (!existsSync(file)) return {};
  const { text, encoding } = decode(readFileSync(file));
  // A command or an address must not rest on a guess.
  const doubt = doubtAbout(file, encoding);
  if (doubt) throw new VaultError('invalid_config', doubt);
  const { readSettingsFile } = await import('./config.js');
  const schema = {
    type: 'object',
    additionalProperties: false,
    properties: {
      ...SECTIONS,
      [section]: { type: ['object', 'null'], additionalProperties: false, properties },
    },
  };
  return (
    (readSettingsFile(file, text, schema).value as Record<string, Partial<T> | undefined>)[
      section
    ] ?? {}
  );
}
