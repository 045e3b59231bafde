import { VaultError } from '../../errors.js';
import { localDay } from '../../markdown/dates.js';
import type { Found } from '../../rules/finding.js';
import { requireRule } from '../../rules/settings.js';
import { Cache } from '../../vault/cache.js';
import type { Origin } from '../../vault/reference.js';
import { entryOf } from '../../vault/snapshot.js';
import { Workspace } from '../../vault/workspace.js';
import { lintRange, lintStaged } from './commits.js';
import { lintResult, type LintRequest, type LintResult } from './result.js';
import { lintView, nextAncestry, pathFilter, type Scope } from './work-tree.js';

export async function lint(
  workspace: Workspace,
  origin: Origin,
  request: LintRequest,
): Promise<LintResult> {
  const { paths, staged, range, fix, report, rule: rules, explain } = request;
  refuseClashes(request);
  const only = rules?.map((id) => requireRule(id).id);
  if (explain !== undefined) {
    const explanation = await (
      await import('../../rules/explain.js')
    ).explain(requireRule(explain));
    return { ...lintResult([]), explanation };
  }

  if (staged || range !== undefined) {
    const includes = pathFilter(origin, paths) ?? (() => true);
    const wanted = ({ path, rule }: Found): boolean =>
      includes(path) && (only?.includes(rule) ?? true);
    if (range === undefined) return lintResult((await lintStaged(workspace)).filter(wanted));
    // A cache could have been committed along with what it is meant to hide.
    const uncached = new Workspace(
      workspace.root,
      workspace.managed,
      workspace.repository,
      new Cache(),
    );
    const { findings, commits } = await lintRange(uncached, range);
    return { ...lintResult(findings.filter(wanted)), commits };
  }

  const [view, ancestry] = await Promise.all([
    workspace.view(),
    workspace.repository && nextAncestry(workspace.repository),
  ]);
  const scope: Scope = {
    day: localDay(),
    includes: pathFilter(origin, paths, view),
    rules,
    baseline: request.baseline,
    code:
      view.screen?.rights?.admin === false
        ? undefined
        : async (repo) => (await (await workspace.codeBases()).named(repo))?.view,
  };
  if (fix || report)
    return (await import('./writing.js')).lintAndWrite(workspace, request, {
      view,
      ancestry,
      scope,
    });
  const { findings, baselined } = await lintView(view, ancestry, scope);
  if (workspace.managed && !scope.includes && !view.screen)
    view.cache.prune(new Set(view.files.paths.map((path) => entryOf(view, path).id)));
  // Nothing is written into a plain folder, so nothing there is fixable.
  return lintResult(
    workspace.managed ? findings : findings.map((found) => ({ ...found, fix: undefined })),
    baselined,
  );
}

function refuseClashes({ paths, staged, range, fix, report, rule }: LintRequest): void {
  const clashes = [
    [staged && range !== undefined, '--staged and --range judge different things. Give one.'],
    [
      (staged || range !== undefined) && (fix || report),
      '--fix and --report work on the work tree. Leave out --staged and --range.',
    ],
    [
      report && (paths?.length || rule?.length),
      '--report records a full lint. Leave out paths and --rule.',
    ],
  ] as const;
  const message = clashes.find(([clash]) => clash)?.[1];
  if (message) throw new VaultError('invalid_input', message);
}
