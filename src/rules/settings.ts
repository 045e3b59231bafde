import { VaultError } from '../errors.js';
import { didYouMean } from '../vault/nearest.js';
import { configError, type Policy, type RuleSetting } from '../vault/policy.js';
import { RULES } from './all.js';
import type { Severity } from './finding.js';
import type { Options, Rule } from './rule.js';

export interface ActiveRule {
  rule: Rule;
  severity: Severity;
  options: Options;
}

const SEVERITIES = new Map<unknown, Severity | 'off'>([
  ['error', 'error'],
  ['warning', 'warning'],
  ['warn', 'warning'],
  ['off', 'off'],
  ['false', 'off'],
]);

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
  return RULES.filter((rule) => managed || rule.plainFolder).flatMap((rule) => {
    const { severity, options } = configure(rule, config.rules);
    return severity === 'off' ? [] : { rule, severity, options };
  });
}

/** A rule that is asked for by name runs even when it is off. */
export function askedFor(policy: Policy, id: string): ActiveRule {
  const rule = requireRule(id);
  const { severity, options } = configure(rule, policy.config.rules);
  return { rule, options, severity: severity === 'off' ? rule.severity : severity };
}

function configure(
  rule: Rule,
  all: readonly RuleSetting[],
): { severity: Severity | 'off'; options: Options } {
  const settings = all.filter(({ id }) => ruleNamed(id) === rule);
  let severity: Severity | 'off' = rule.optIn ? 'off' : rule.severity;
  const options = { ...rule.options };
  for (const { file, id, options: given } of settings) {
    for (const { name, value, line } of given) {
      const fail = (complaint: string): VaultError =>
        configError(file, line, `\`rules.${id}.${name}\` ${complaint}`);
      if (name === 'severity') {
        const named = value === true ? rule.severity : SEVERITIES.get(String(value).toLowerCase());
        if (!named) throw fail(`is "${String(value)}", which is not one of: error, warning, off.`);
        severity = named;
        continue;
      }
      const standard = Object.hasOwn(options, name) ? options[name] : undefined;
      if (standard === undefined) {
        throw fail(
          `is not a known key. Use one of: ${['severity', ...Object.keys(options)].join(', ')}.`,
        );
      }
      const expected = mismatch(standard, value);
      if (expected) throw fail(`must be ${expected}.`);
      options[name] = (value ?? standard) as Options[string];
    }
  }
  return { severity, options };
}

/** What the value should have been, when it is not of the same kind as the default. */
function mismatch(standard: Options[string], value: unknown): string | undefined {
  const isCount = (one: unknown): boolean => Number.isInteger(one) && Number(one) >= 0;
  if (value === null) return undefined;
  if (typeof standard === 'number') return isCount(value) ? undefined : 'a whole number, 0 or more';
  if (Array.isArray(standard)) {
    return Array.isArray(value) && value.every((one) => typeof one === 'string')
      ? undefined
      : 'a list of words';
  }
  const counts =
    typeof value === 'object' && !Array.isArray(value) && Object.values(value).every(isCount);
  return counts ? undefined : 'a set of `name: number` lines';
}
