import { VaultError } from '../../errors.js';
import { userSettings } from '../../vault/user-settings.js';

export interface Provider {
  /** Names the model. Vectors made under another fingerprint are never used. */
  fingerprint: string;
  /** How many texts to give it at once. */
  batch: number;
  embed(texts: string[], progress?: (done: number) => void): Promise<number[][]>;
}

/** The provider works, but not on one of these texts. */
export class TextRefused extends VaultError {}

export interface Endpoint {
  url: string;
  model?: string;
  key?: string;
  /** In seconds. */
  timeout?: number;
}

const SETTINGS = {
  url: { type: 'string' },
  model: { type: 'string' },
  key: { type: 'string' },
  timeout: { type: 'number' },
};

/** An endpoint comes from the user's environment or own settings, and never from the vault. */
export async function chooseProvider(patient: boolean): Promise<Provider> {
  const {
    VAULT_EMBED_URL: url,
    VAULT_EMBED_MODEL: model,
    VAULT_EMBED_KEY: key,
    VAULT_EMBED_TIMEOUT: timeout,
  } = process.env;
  const saved = await userSettings<Endpoint>('embeddings', SETTINGS);
  // A key from the settings is for the address in the settings.
  const own: Partial<Endpoint> = url && url !== saved.url ? { url } : saved;
  if (!own.url) return (await import('./local.js')).localProvider();
  if (timeout && !(Number(timeout) > 0))
    throw new VaultError('provider_failed', 'VAULT_EMBED_TIMEOUT must be a number of seconds.');
  const endpoint = {
    url: own.url,
    model: model ?? own.model,
    key: key ?? own.key,
    timeout: Number(timeout) || own.timeout,
  };
  return (await import('./endpoint.js')).endpointProvider(endpoint, patient);
}
