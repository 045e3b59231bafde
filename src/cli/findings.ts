import { groupBy, tally } from '../collections.js';
import type { LintResult } from '../governance/lint/result.js';
import { oneLine, plural } from '../markdown/words.js';
import { totals, type Finding } from '../rules/finding.js';
import { styled } from './terminal.js';

const SHOWN_PER_RULE = { error: 25, warning: 10 };

/** Grouped by file, and capped by rule unless one rule was asked for. */
export function findingsText(
  findings: readonly Finding[],
  capped: boolean | 'never' = true,
): string {
  const seen = new Map<string, number>();
  const hidden: string[] = [];
  const shown = findings.filter(({ rule, severity }) => {
    const count = (seen.get(rule + severity) ?? 0) + 1;
    seen.set(rule + severity, count);
    if (capped === 'never' || count <= (capped ? SHOWN_PER_RULE[severity] : 100)) return true;
    hidden.push(rule);
    return false;
  });
  const groups = groupBy(shown, ({ commit, path }) => `${commit ?? ''} ${path}`);
  const files = [...groups.values()].map((own) => own.map(findingLine).join('\n'));
  const blocks = files.length > 0 ? [files.join(files.length < shown.length ? '\n\n' : '\n')] : [];
  const rest = Array.from(tally(hidden), ([rule, count]) => `${count} ${rule}`).join(', ');
  if (rest)
    blocks.push(
      `Not shown: ${rest}. \`lint --rule RULE\` shows more of one, and --json holds all.`,
    );
  return blocks.join('\n\n');
}

function findingLine({ path, line, column, severity, rule, message, commit }: Finding): string {
  const place = styled(
    'bold',
    `${commit ? `${commit.slice(0, 7)} ` : ''}${oneLine(path)}:${line}:${column}`,
  );
  return `${place} ${styled(severity === 'error' ? 'red' : 'yellow', severity)} ${rule} ${message}`;
}

export function lintText(result: LintResult, input: Record<string, unknown>): string {
  const { findings, errors, baselined, commits, fixed, report, commit, diff, explanation } = result;
  if (explanation !== undefined) return explanation;
  if (input.staged && findings.length === 0) return '';
  const fixable = findings.filter((finding) => finding.fixable).length;
  const firstError = findings.find(({ severity }) => severity === 'error');
  const summary = [
    fixed && `${input.dryRun ? 'Would fix' : 'Fixed'} ${plural(fixed.length, 'finding')}.`,
    report && `${input.dryRun ? 'Would write' : 'Wrote'} ${report}.`,
    commit && `Committed ${commit.slice(0, 7)}.`,
    `${styled(errors > 0 ? 'red' : 'green', totals(findings))}${commits === undefined ? '' : ` in ${plural(commits, 'commit')}`}.`,
    baselined && `The baseline accepts ${baselined} more; --no-baseline shows them.`,
    fixable > 0 && `\`vault-tools lint --fix\` mends ${fixable}.`,
    input.staged &&
      firstError &&
      `The commit is refused. \`vault-tools lint --explain ${firstError.rule}\` says more.`,
  ];
  return [diff, findingsText(findings, input.rule === undefined), summary.filter(Boolean).join(' ')]
    .filter(Boolean)
    .join('\n\n');
}
