// What `serve` is told, checked and completed.
import { VaultError } from '../errors.js';
import { millisecondsIn } from '../markdown/dates.js';
import { isLoopback, secureAddress } from '../vault/web-address.js';

export interface ServeRequest {
  port?: number;
  host?: string;
  url?: string;
  with?: string[];
  syncEvery?: string;
  issuer?: string;
  audience?: string;
  userClaim?: string;
  roleClaim?: string;
}

export interface Provider {
  issuer: string;
  audience?: string;
  userClaim: string;
  roleClaim: string;
}

export interface Options {
  host: string;
  port: number;
  /** Where callers find the server, if not at its own address. */
  url?: URL;
  /** Nobody on another machine can reach it. */
  local: boolean;
  /** In milliseconds. Zero: never. */
  syncEvery: number;
  provider?: Provider;
}

export function optionsOf(request: ServeRequest): Options {
  const {
    host = '127.0.0.1',
    port = 7341,
    syncEvery = '1m',
    issuer,
    audience,
    userClaim = 'sub',
    roleClaim = 'roles',
  } = request;
  const refuse = (message: string): never => {
    throw new VaultError('invalid_input', message);
  };
  if (port > 65_535) refuse('A port is at most 65535.');
  const url =
    request.url === undefined
      ? undefined
      : URL.canParse(request.url)
        ? new URL(request.url)
        : refuse(
            `--url must be an address such as https://memory.example.com, not "${request.url}".`,
          );
  if (url && (!/^https?:$/.test(url.protocol) || url.pathname !== '/'))
    refuse('--url must start with http:// or https://, and have no path.');
  if (issuer === undefined && (audience ?? request.userClaim ?? request.roleClaim) !== undefined)
    refuse('--audience and the claims need --issuer.');
  if (issuer !== undefined) secureAddress(issuer, '--issuer');
  return {
    host,
    port,
    url,
    local: isLoopback(host) && (!url || isLoopback(url.hostname)),
    syncEvery: /^(never|off|0)$/i.test(syncEvery)
      ? 0
      : (millisecondsIn(syncEvery) ??
        refuse('--sync-every must be a length of time such as 30s or 5m, or never.')),
    provider: issuer === undefined ? undefined : { issuer, audience, userClaim, roleClaim },
  };
}
