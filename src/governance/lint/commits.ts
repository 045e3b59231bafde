import { VaultError } from '../../errors.js';
import { authorDayInHook, commitsInRange } from '../../git/history.js';
import { localDay } from '../../markdown/dates.js';
import { judgeCommit } from '../../rules/commits.js';
import type { Found } from '../../rules/finding.js';
import type { Verdict } from '../../rules/judge.js';
import { overridesInEnvironment, overridesInTrailers } from '../../rules/overrides.js';
import { CONFIG } from '../../vault/layout.js';
import { commitSnapshot, stagedSnapshot } from '../../vault/snapshot.js';
import type { Workspace } from '../../vault/workspace.js';
import { ancestryOf, nextAncestry } from './work-tree.js';

/** The hook. It reads the index and the object store, and never the work tree. */
export async function lintStaged(workspace: Workspace): Promise<Found[]> {
  const repository = workspace.requireRepository();
  const [after, ancestry] = await Promise.all([
    stagedSnapshot(repository),
    nextAncestry(repository),
  ]);
  const day = authorDayInHook() ?? localDay();
  const { findings } = await judgeCommit(workspace, {
    after,
    ...ancestry,
    day,
    overrides: overridesInEnvironment(),
  });
  return findings;
}

/** Each commit as the hook would have judged it, with the overrides that it records. */
export async function lintRange(
  workspace: Workspace,
  range: string,
): Promise<{ findings: Found[]; commits: number }> {
  const repository = workspace.requireRepository();
  const commits = await commitsInRange(repository, range);
  const findings: Found[] = [];
  for (const { id, parents, authored, trailers } of commits) {
    const [after, ancestry] = await Promise.all([
      commitSnapshot(repository, id),
      ancestryOf(repository, parents),
    ]);
    const beforeTheVault = ![after, ...ancestry.parents].some(({ files }) => files.has(CONFIG));
    if (beforeTheVault) continue;
    const candidate = {
      after,
      ...ancestry,
      day: authored.slice(0, 10),
      overrides: overridesInTrailers(trailers),
    };
    const verdict = await judgeCommit(workspace, candidate).catch((error: unknown) =>
      unjudged(error),
    );
    const allowed = verdict.overridden.map((found): Found => {
      const message = `Allowed by the override that this commit records: ${found.message.replace(/[.:] .*/, '.')}`;
      return { ...found, severity: 'warning', message };
    });
    findings.push(
      ...[...verdict.findings, ...allowed].map((found) => ({
        ...found,
        fix: undefined,
        commit: id,
      })),
    );
  }
  return { findings, commits: commits.length };
}

/** A commit that breaks the config is one finding, and the commits after it are still judged. */
function unjudged(error: unknown): Verdict {
  if (!(error instanceof VaultError) || error.code !== 'invalid_config') throw error;
  const { path = CONFIG, line = 1 } = error.details as { path?: string; line?: number };
  const message = `This commit cannot be judged, because its settings are broken. ${error.message}`;
  return {
    findings: [{ rule: 'HR-011', severity: 'error', path, line, column: 1, message, subject: '' }],
    overridden: [],
  };
}
