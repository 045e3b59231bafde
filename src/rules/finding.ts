import { compareText } from '../collections.js';
import { plural } from '../markdown/words.js';
import { INDEX, isIndexPartName } from '../vault/layout.js';
import type { Fix } from './rule.js';

export type Severity = 'error' | 'warning';

export interface Finding {
  rule: string;
  severity: Severity;
  path: string;
  line: number;
  column: number;
  message: string;
  /** `lint --fix` mends it. */
  fixable: boolean;
  /** With `lint --range`, the commit that introduced it. */
  commit?: string;
}

/** A finding with what only the engine and the fixer need. */
export interface Found extends Omit<Finding, 'fixable'> {
  subject: string;
  fix?: Fix;
}

export function publicFinding({
  rule,
  severity,
  path,
  line,
  column,
  message,
  fix,
  commit,
}: Found): Finding {
  return {
    rule,
    severity,
    path,
    line,
    column,
    message,
    fixable: fix !== undefined,
    ...(commit && { commit }),
  };
}

/** The same for a finding before and after an unrelated edit to its file. */
export function findingKey({ rule, subject }: Found): string {
  return subject === '' ? rule : `${rule} ${subject}`;
}

/** Entries move between the files of the index, and take the findings about their links along. */
export function homeOf(path: string, rule: string): string {
  return isIndexPartName(path) && /link|anchor|pipe/.test(rule) ? INDEX : path;
}

export function inReadingOrder(findings: readonly Found[]): Found[] {
  return findings.toSorted(
    (a, b) => compareText(a.path, b.path) || a.line - b.line || a.column - b.column,
  );
}

export function countErrors(findings: readonly { severity: Severity }[]): number {
  return findings.filter(({ severity }) => severity === 'error').length;
}

export function totals(findings: readonly { severity: Severity }[]): string {
  const errors = countErrors(findings);
  return `${plural(errors, 'error')}, ${plural(findings.length - errors, 'warning')}`;
}

/** Leaves out as many findings of each kind as `allowance` says were there already. */
export function beyondAllowance(
  findings: readonly Found[],
  allowance: (finding: Found) => number,
): Found[] {
  const seen = new Map<string, number>();
  return findings.filter((finding) => {
    const key = `${homeOf(finding.path, finding.rule)}\0${findingKey(finding)}`;
    const count = (seen.get(key) ?? 0) + 1;
    seen.set(key, count);
    return count > allowance(finding);
  });
}
