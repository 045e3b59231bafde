import { VaultError } from '../errors.js';
import { plural } from '../markdown/words.js';
import { publicFinding, type Found } from './finding.js';

/** Throws `rule_violation` if there is an error among the findings. */
export function refuseErrors(findings: readonly Found[], deed: string, outcome: string): void {
  const errors = findings.filter(({ severity }) => severity === 'error').map(publicFinding);
  if (errors.length === 0) return;
  const lines = errors
    .slice(0, 10)
    .map(
      ({ commit, path, line, rule, message }) =>
        `${commit ? `${commit.slice(0, 7)} ` : ''}${path}:${line} ${rule}: ${message}`,
    );
  throw new VaultError(
    'rule_violation',
    [`${deed} would bring ${plural(errors.length, 'error')}.`, ...lines, outcome].join('\n'),
    { findings: errors },
  );
}
