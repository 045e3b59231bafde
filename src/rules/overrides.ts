/** What a person may allow on purpose, with the variable that allows it. */
export const OVERRIDES = {
  protected: 'VAULT_ALLOW_PROTECTED',
  delete: 'VAULT_ALLOW_DELETE',
  log: 'LOG_EDIT_ALLOWED',
} as const;

export type Override = keyof typeof OVERRIDES;

export const OVERRIDE_TRAILER = 'Vault-Override';

const NAMES = Object.keys(OVERRIDES) as Override[];

export function overridesInEnvironment(): Override[] {
  return NAMES.filter((name) => process.env[OVERRIDES[name]] === '1');
}

export function overridesInTrailers(trailers: readonly [string, string][]): Override[] {
  const recorded = trailers.filter(([name]) => name === OVERRIDE_TRAILER.toLowerCase());
  return NAMES.filter((name) => recorded.some(([, value]) => value.split(/[\s,]+/).includes(name)));
}

export function howToOverride(override: Override): string {
  return `A person who means it commits with ${OVERRIDES[override]}=1.`;
}

export function howToAllow(id: string): string {
  return `If it is a false alarm, a person runs \`${OVERRIDES.protected}=1 vault-tools allow ${id} --reason WHY\`.`;
}
