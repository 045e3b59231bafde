import { countErrors, publicFinding, type Finding, type Found } from '../../rules/finding.js';
import type { WriteOptions } from '../../store/proposal.js';

export interface LintRequest extends WriteOptions {
  paths?: string[];
  staged?: boolean;
  range?: string;
  fix?: boolean;
  report?: boolean;
  rule?: string[];
  baseline?: boolean;
  explain?: string;
}

export interface LintResult {
  findings: Finding[];
  errors: number;
  warnings: number;
  /** How many further findings the baseline accepts. */
  baselined?: number;
  /** With `range`: how many commits were judged. */
  commits?: number;
  /** With `fix`: what was mended. */
  fixed?: Finding[];
  /** With `report`: the report's path. */
  report?: string;
  commit?: string | null;
  diff?: string;
  /** With `explain`: the rule, in Markdown. */
  explanation?: string;
}

export function lintResult(findings: readonly Found[], baselined = 0): LintResult {
  const errors = countErrors(findings);
  const counts = {
    errors,
    warnings: findings.length - errors,
    ...(baselined > 0 && { baselined }),
  };
  return { findings: findings.map(publicFinding), ...counts };
}
