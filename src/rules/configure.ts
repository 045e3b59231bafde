// One rule, with the vault's settings laid over its defaults.
import type { VaultError } from '../errors.js';
import { configError, type RuleSetting } from '../vault/policy.js';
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

/** Those of `rules` that are on. */
export function activeAmong(
  rules: readonly Rule[],
  settings: readonly RuleSetting[],
): ActiveRule[] {
  return rules.flatMap((rule) => {
    const { severity, options } = configure(rule, settings);
    return severity === 'off' ? [] : { rule, severity, options };
  });
}

export function configure(
  rule: Rule,
  all: readonly RuleSetting[],
): { severity: Severity | 'off'; options: Options } {
  const settings = all.filter(({ id }) => id.toLowerCase() === rule.id.toLowerCase());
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
