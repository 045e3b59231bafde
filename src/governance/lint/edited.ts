import { withoutBaseline } from '../../rules/baseline.js';
import { checkFiles } from '../../rules/engine.js';
import { findingKey, inReadingOrder, type Found } from '../../rules/finding.js';
import { judge } from '../../rules/judge.js';
import { activeRules } from '../../rules/settings.js';
import { inWikiOrMemory } from '../../vault/layout.js';
import type { Workspace } from '../../vault/workspace.js';
import { lintResult, type LintResult } from './result.js';
import { nextAncestry, uncommitted } from './work-tree.js';

/** What is wrong in these files, and what their edits break elsewhere. Nothing that needs every page is checked. */
export async function lintEdited(
  workspace: Workspace,
  paths: readonly string[],
  day: string,
): Promise<LintResult> {
  const { repository } = workspace;
  const [view, ancestry] = await Promise.all([
    workspace.view(),
    repository && nextAncestry(repository),
  ]);
  const pages = paths.filter(
    (path) => view.isPage(path) || (inWikiOrMemory(path) && view.files.has(path)),
  );
  const rules = activeRules(view.policy).filter(({ rule }) => !rule.fullLintOnly);
  const found: Found[] = await withoutBaseline(view, await checkFiles(view, pages, { rules, day }));
  if (ancestry && pages.length > 0) {
    const change = await uncommitted(view, ancestry, day);
    const own = ({ path }: { path: string }): boolean => pages.includes(path);
    const { findings } = await judge({
      ...change,
      all: change.all.filter(own),
      files: change.files.filter(own),
    });
    const known = new Set(found.map((one) => `${one.path} ${findingKey(one)}`));
    found.push(...findings.filter((one) => !known.has(`${one.path} ${findingKey(one)}`)));
  }
  return lintResult(inReadingOrder(found));
}
