// `vault` in a call's input, or `NAME:` before a reference, picks a registered vault.
import { VaultError } from '../errors.js';
import { findRegistered, PROJECT, type Registered } from '../vault/registry.js';
import type { Fields } from './fields.js';

const REFERENCES = ['REF', 'ID', 'TARGET', 'INTO'];

export function pickVault(
  fields: Fields,
  given: unknown,
  registry: readonly Registered[],
): { vault?: string; input: unknown } {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return { input: given };
  const { vault: stated, ...input } = given as Record<string, unknown>;
  if (stated !== undefined && typeof stated !== 'string')
    throw new VaultError('invalid_input', "`vault` must be a vault's name.");
  const nameOf = (typed: string): string | undefined =>
    typed === PROJECT ? PROJECT : findRegistered(registry, typed)?.name;
  let vault = stated === undefined ? undefined : (nameOf(stated) ?? stated);
  const references = Object.entries(fields).filter(([, { value }]) =>
    REFERENCES.includes(value ?? ''),
  );
  for (const [at, [key, { positional }]] of references.entries()) {
    const bare = (value: unknown): unknown => {
      // A title such as "Plan: phase two" has a space there.
      const [, prefix = '', rest] = /^([a-z][\w-]+):(\S.*)$/.exec(String(value)) ?? [];
      const named = typeof value === 'string' ? nameOf(prefix) : undefined;
      if (named === undefined) return value;
      if (at === 0 && positional) vault ??= named;
      if (named === (vault ?? PROJECT)) return rest;
      throw new VaultError(
        'invalid_input',
        `${String(value)} is in another vault, and a call works on one. \`promote\` copies a page across.`,
      );
    };
    const value = input[key];
    if (value !== undefined) input[key] = Array.isArray(value) ? value.map(bare) : bare(value);
  }
  return { vault, input };
}
