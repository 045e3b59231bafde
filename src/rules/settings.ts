import { VaultError } from '../errors.js';
import { didYouMean } from '../vault/nearest.js';
import { configError, type Policy } from '../vault/policy.js';
import { RULES } from './all.js';
import { activeAmong, configure, type ActiveRule } from './configure.js';
import type { Rule } from './rule.js';

const BY_ID = new Map(RULES.map((rule) => [rule.id.toLowerCase(), rule]));

export function ruleNamed(id: string): Rule | undefined {
  return BY_ID.get(id.toLowerCase());
}

export function requireRule(id: string): Rule {
  const rule = ruleNamed(id);
  if (rule) return rule;
  throw new VaultError('not_found', noSuchRule(id));
}

function noSuchRule(id: string): string {
  const suggestion = didYouMean(
    id.replace(/\d+$/, (number) => number.padStart(3, '0')),
    RULES.map((rule) => rule.id),
  );
  return `There is no rule \`${id}\`.${suggestion || ' .vault/rules/ lists them all.'}`;
}

/** The rules that are on, with the vault's settings laid over their defaults. */
export function activeRules({ managed, config }: Policy): ActiveRule[] {
  const unknown = config.rules.find(({ id }) => !ruleNamed(id));
  if (unknown) throw configError(unknown.file, unknown.line, noSuchRule(unknown.id));
  return activeAmong(
    RULES.filter((rule) => managed || rule.plainFolder),
    config.rules,
  );
}

/** A rule that is asked for by name runs even when it is off. */
export function askedFor(policy: Policy, id: string): ActiveRule {
  const rule = requireRule(id);
  const { severity, options } = configure(rule, policy.config.rules);
  return { rule, options, severity: severity === 'off' ? rule.severity : severity };
}
