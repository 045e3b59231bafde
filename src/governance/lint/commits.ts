import { VaultError } from '../../errors.js';
import { authorDayInHook, commitsInRange, type Commit } from '../../git/history.js';
import { readStaging } from '../../git/trees.js';
import { localDay } from '../../markdown/dates.js';
import { judgeCommit } from '../../rules/commits.js';
import type { Found } from '../../rules/finding.js';
import type { Verdict } from '../../rules/judge.js';
import {
  howToOverride,
  overridesInEnvironment,
  overridesInTrailers,
  type Override,
} from '../../rules/overrides.js';
import { ruleNamed } from '../../rules/settings.js';
import { CONFIG } from '../../vault/layout.js';
import { commitSnapshot, stagedSnapshot, type Snapshot } from '../../vault/snapshot.js';
import type { Workspace } from '../../vault/workspace.js';
import { CI_VARIABLES, PUSHER_VARIABLES, trustIn, type Trust } from '../gate/maintainers.js';
import { ancestryOf, nextAncestry } from './work-tree.js';

/** The hook. It judges what is staged, whatever the work tree holds. */
export async function lintStaged(workspace: Workspace): Promise<Found[]> {
  const repository = workspace.requireRepository();
  const staging = readStaging(repository);
  const [after, ancestry] = await Promise.all([
    stagedSnapshot(repository, staging.index),
    nextAncestry(repository, staging),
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

export interface Judged {
  findings: Found[];
  commits: number;
}

/** For CI. An override counts only if a maintainer of the range's base is behind it. */
export async function lintRange(workspace: Workspace, range: string): Promise<Judged> {
  const repository = workspace.requireRepository();
  const { commits, from, to } = await commitsInRange(repository, range);
  const { maintainers, base } = await standingOf(workspace, from, to);
  return judgeCommits(
    workspace,
    commits,
    trustIn(repository, maintainers, [...PUSHER_VARIABLES, ...CI_VARIABLES]),
    base,
  );
}

/** The vault as it stood before new commits. Where there was none, they name its first maintainers. */
export async function standingOf(
  workspace: Workspace,
  from: string | undefined,
  to: string,
): Promise<{ maintainers: string[]; base?: Snapshot }> {
  const repository = workspace.requireRepository();
  const before = await commitSnapshot(repository, from);
  const base = before.files.has(CONFIG) ? before : undefined;
  const policy = await workspace
    .policyOf(base ?? (await commitSnapshot(repository, to)))
    .catch(() => undefined);
  return { maintainers: policy?.config.maintainers ?? [], base };
}

/** Each commit as the hook would have judged it. With a `standing` vault, no commit can found it anew. */
export async function judgeCommits(
  workspace: Workspace,
  commits: readonly Commit[],
  trusts: Trust,
  standing?: Snapshot,
): Promise<Judged> {
  const repository = workspace.requireRepository();
  const findings: Found[] = [];
  for (const commit of commits) {
    const [after, ancestry] = await Promise.all([
      commitSnapshot(repository, commit.id),
      ancestryOf(repository, commit.parents),
    ]);
    const beforeTheVault = ![after, ...ancestry.parents].some(({ files }) => files.has(CONFIG));
    if (beforeTheVault && !standing) continue;
    const claimed = overridesInTrailers(commit.trailers);
    const overrides = claimed.length > 0 && (await trusts(commit)) ? claimed : [];
    const candidate = {
      after,
      ...ancestry,
      day: commit.authored.slice(0, 10),
      overrides,
      standing,
    };
    const verdict = await judgeCommit(workspace, candidate).catch((error: unknown) =>
      unjudged(error),
    );
    const refused = verdict.findings.map((found) => ({
      ...found,
      message: withProofAdvice(found, claimed),
    }));
    const allowed = verdict.overridden.map((found): Found => {
      const message = `Allowed by a maintainer's override: ${found.message.replace(/[.:] .*/, '.')}`;
      return { ...found, severity: 'warning', message };
    });
    findings.push(
      ...[...refused, ...allowed].map((found) => ({ ...found, fix: undefined, commit: commit.id })),
    );
  }
  return { findings, commits: commits.length };
}

function withProofAdvice({ rule, message }: Found, claimed: readonly Override[]): string {
  const override = ruleNamed(rule)?.override;
  if (!override || !claimed.includes(override)) return message;
  const advice = `Its override does not count: it is neither signed nor pushed by one of the \`maintainers\` in ${CONFIG}.`;
  return message.replace(howToOverride(override), advice);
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
