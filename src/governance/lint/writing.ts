// The forms of lint that write: --fix, --report and recording a baseline.
import { unfinishedCommand } from '../../git/history.js';
import { baselineText } from '../../rules/baseline.js';
import { publicFinding, totals } from '../../rules/finding.js';
import { recentLint } from '../../rules/soft/recent-lint.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { BASELINE } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { planFixes } from './fix.js';
import { proposeReport, reportPath } from './report.js';
import { lintResult, type LintRequest, type LintResult } from './result.js';
import { lintView, nextAncestry, type Ancestry, type Scope } from './work-tree.js';

export async function lintAndWrite(
  workspace: Workspace,
  request: LintRequest,
  { view, ancestry, scope }: { view: View; ancestry?: Ancestry; scope: Scope },
): Promise<LintResult> {
  const repository = workspace.requireRepository();
  const fixing = request.fix
    ? await transact(
        workspace,
        unfinishedCommand(repository) ? { ...request, commit: false } : request,
        async (planning) => planFixes(planning, await nextAncestry(repository), scope),
      )
    : undefined;
  const linted = fixing?.outcome ?? (await lintView(view, ancestry, scope));
  const findings = linted.findings.filter(({ rule }) => !request.report || rule !== recentLint.id);
  const reporting = request.report
    ? await transact(workspace, request, () => ({
        result: {},
        proposal: proposeReport(findings, scope.day),
      }))
    : undefined;
  return {
    ...lintResult(findings, linted.baselined),
    ...(fixing && { fixed: fixing.outcome.fixed.map(publicFinding) }),
    ...(reporting && { report: reportPath(scope.day) }),
    commit: reporting?.commit ?? fixing?.commit ?? null,
    ...(request.dryRun && { diff: (fixing?.diff ?? '') + (reporting?.diff ?? '') }),
  };
}

/** Accepts today's findings. The baseline is protected, so this takes a person's override. */
export function recordBaseline(
  workspace: Workspace,
  options: WriteOptions,
): Promise<Written & { baselined: number }> {
  return transact(workspace, options, async ({ work, day }) => {
    const { findings } = await lintView(work, undefined, { day, baseline: false });
    const text = await baselineText(work, findings);
    const description = `Accept ${totals(findings)}`;
    return {
      result: { baselined: findings.length },
      proposal: { operation: 'baseline', description, apply: (draft) => draft.put(BASELINE, text) },
    };
  });
}
