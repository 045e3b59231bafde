import { VaultError } from '../../errors.js';
import type { Hazard } from '../../markdown/hazards/hazard.js';
import { inRaw, isMedia } from '../../vault/layout.js';
import { isRegular } from '../../vault/snapshot.js';
import { needsConverting, sourceText } from '../../vault/source-text.js';
import { howToAllow } from '../overrides.js';
import { defineRule, type Context } from '../rule.js';
import { withPage } from '../sample.js';

const address = (password: string): string => `postgres://app:${password}@db.internal/orders`;

export function secretMessage({ what, id }: Pick<Hazard, 'what' | 'id'>): string {
  return `There is a secret here (${what}). Take it out, and if it was ever committed or shared, revoke it. ${howToAllow(id)}`;
}

/** For what is not in the vault yet: an input, or a file that is to be ingested. */
export function secretRefusal(path: string, hazard: Hazard): VaultError {
  const { line, column } = hazard;
  const message = secretMessage(hazard);
  const findings = [
    { rule: 'secret', severity: 'error', path, line, column, message, fixable: false },
  ];
  return new VaultError(
    'rule_violation',
    `${path}:${line} secret: ${message}\nNothing was changed.`,
    { findings },
  );
}

function reportAll(
  { vault, report }: Context<object>,
  path: string,
  secrets: readonly Hazard[] = [],
): void {
  for (const one of secrets)
    if (!vault.policy.allowed.includes(one.id))
      report({ path, at: one, subject: one.id, message: secretMessage(one) });
}

export const secret = defineRule({
  id: 'secret',
  severity: 'error',
  summary: 'No file holds an API key, token, private key, or address with a password.',
  why: 'git keeps it for ever, and every clone has it. A PDF or DOCX is checked when it is added, and by `scan`.',
  async checkFile(context) {
    const { vault, path } = context;
    if (isRegular(vault.files.get(path)) && !isMedia(path.replace(/\.svg$/i, '')))
      reportAll(context, path, (await vault.fileFacts(path)).secrets);
  },
  async checkChange(context) {
    const { vault, change } = context;
    for (const { path, kind } of change.files) {
      if (
        kind === 'deleted' ||
        kind === 'renamed' ||
        !isRegular(vault.files.get(path)) ||
        isMedia(path)
      )
        continue;
      const ignored = vault.policy.ignores(path);
      const own = (await vault.fileFacts(path)).secrets ?? [];
      const converted =
        inRaw(path) && (await needsConverting(vault, path))
          ? (await sourceText(vault, path)).secrets
          : [];
      const unseen = converted?.filter(({ id }) => !own.some((one) => one.id === id)) ?? [];
      reportAll(context, path, [...(ignored ? own : []), ...unseen]);
    }
  },
  examples: {
    valid: [{ name: 'a placeholder', files: withPage({}, address('<password>')) }],
    invalid: [
      { name: 'an address with its password', files: withPage({}, address('k3'.repeat(4))) },
      { name: 'a token in a source', files: { 'raw/chat.txt': `ghp_${'aB3'.repeat(12)}\n` } },
    ],
  },
});
