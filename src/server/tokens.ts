// OAuth access tokens from the team's identity provider.
import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { messageOf, VaultError } from '../errors.js';
import { oneLine } from '../markdown/words.js';
import type { Member } from '../vault/access/rights.js';
import { secureAddress } from '../vault/web-address.js';
import type { Provider } from './options.js';

export const SCOPES: Record<string, string> = { 'vault:read': 'reader', 'vault:write': 'writer' };

/** As a list, or as words. A dotted name leads into an object, as in `realm_access.roles`. */
function wordsAt(payload: JWTPayload, name: string): string[] {
  const value =
    payload[name] ??
    name
      .split('.')
      .reduce<unknown>(
        (inner, key) => (inner as Record<string, unknown> | undefined)?.[key],
        payload,
      );
  return (
    typeof value === 'string' ? value.split(' ') : Array.isArray(value) ? (value as unknown[]) : []
  ).filter((one) => typeof one === 'string');
}

export class Tokens {
  private keys?: Promise<JWTVerifyGetKey>;

  constructor(readonly provider: Provider) {}

  /** `addresses` are the vault's own, and one must be the token's audience. */
  async verify(token: string, addresses: string[]): Promise<Omit<Member, 'agent'>> {
    const { issuer, audience = addresses, userClaim, roleClaim } = this.provider;
    let payload: JWTPayload;
    try {
      const keys: JWTVerifyGetKey = async (...asked) =>
        (await (this.keys ??= this.discover()))(...asked);
      ({ payload } = await jwtVerify(token, keys, {
        issuer,
        audience,
        requiredClaims: ['exp'],
        clockTolerance: 5,
      }));
    } catch (error) {
      if (
        error instanceof errors.JOSEError &&
        !/JWKS_(TIMEOUT|INVALID)|JOSE_GENERIC/.test(error.code)
      )
        throw new VaultError('unauthorized', `The token is not valid here: ${error.message}.`);
      this.keys = undefined;
      throw new VaultError(
        'offline',
        `The identity provider's keys could not be had: ${messageOf(error)}`,
      );
    }
    const name = payload[userClaim];
    if (typeof name !== 'string' || name === '' || name.length > 100 || oneLine(name) !== name)
      throw new VaultError('unauthorized', `The token has no usable \`${userClaim}\`.`);
    const [named, scopes] = [
      wordsAt(payload, roleClaim),
      [...wordsAt(payload, 'scope'), ...wordsAt(payload, 'scp')],
    ];
    // A role may hide what a scope would open, so scopes count only where there is none.
    const roles =
      named.length > 0
        ? named
        : scopes.flatMap((scope) => (Object.hasOwn(SCOPES, scope) ? (SCOPES[scope] ?? []) : []));
    return { name, roles, groups: wordsAt(payload, 'groups') };
  }

  private async discover(): Promise<JWTVerifyGetKey> {
    const { issuer } = this.provider;
    const { origin, pathname } = new URL(issuer);
    const path = pathname.replace(/\/$/, '');
    for (const address of [
      `${origin}${path}/.well-known/openid-configuration`,
      `${origin}/.well-known/oauth-authorization-server${path}`,
    ]) {
      const response = await fetch(address, {
        signal: AbortSignal.timeout(5000),
        redirect: 'error',
      });
      const found = response.ok
        ? ((await response.json()) as { issuer?: string; jwks_uri?: string })
        : {};
      if (found.issuer === issuer && found.jwks_uri)
        return createRemoteJWKSet(secureAddress(found.jwks_uri, 'Its jwks_uri'));
    }
    throw new Error(`${issuer} publishes no metadata with exactly that issuer and a jwks_uri.`);
  }
}
