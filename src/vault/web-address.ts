import { VaultError } from '../errors.js';

/** The variable that holds an agent's key for a server. */
export const KEY_VARIABLE = 'VAULT_TOOLS_KEY';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?|::ffff:127(\.\d{1,3}){3})$/i.test(host);
}

/** For an address that is sent a key, or is believed about one. */
export function secureAddress(typed: string, what: string): URL {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  if (
    url &&
    !url.username &&
    (url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url.hostname)))
  )
    return url;
  throw new VaultError(
    'invalid_input',
    `${what} must be an https:// address without a user name. Only on this machine will http:// do.`,
  );
}
