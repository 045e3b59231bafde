import { setTimeout as sleep } from 'node:timers/promises';
import { VaultError } from '../../errors.js';
import { listCommits } from '../../git/history.js';
import { runHook } from '../../git/hooks.js';
import { isAncestor } from '../../git/merge.js';
import { fetchBranch, pushCommit, upstreamOf, type Upstream } from '../../git/remote.js';
import { readSettings, type Settings } from '../../git/settings.js';
import { refuseErrors } from '../../rules/refusal.js';
import { actorName } from '../../store/actor.js';
import { advance } from '../../store/advance.js';
import { exclusively, requireIdle } from '../../store/exclusive.js';
import { readVersions } from '../../store/versions.js';
import type { Workspace } from '../../vault/workspace.js';
import { judgeCommits } from '../lint/commits.js';
import { prepareMerge } from './merge.js';

const ATTEMPTS = 30;

export interface SyncRequest {
  remote?: string;
  actor?: string;
  dryRun?: boolean;
}

export interface Synced {
  upstream: string;
  /** Commits that came in, and commits that went out. */
  pulled: number;
  pushed: number;
  /** The files that what came in changed. */
  files: string[];
  commit: string | null;
  attempts: number;
}

export async function sync(workspace: Workspace, request: SyncRequest): Promise<Synced> {
  const repository = workspace.requireRepository();
  const settings = await readSettings(repository);
  const upstream = await upstreamOf(repository, settings, request.remote);
  const result: Synced = {
    upstream: `${upstream.remote}/${upstream.branch}`,
    pulled: 0,
    pushed: 0,
    files: [],
    commit: null,
    attempts: 0,
  };
  const judged = new Set<string>();
  const between = async (
    from: string | undefined,
    to: string | undefined,
  ): ReturnType<typeof listCommits> =>
    to === undefined
      ? []
      : listCommits(repository, [
          '--topo-order',
          '--reverse',
          to,
          ...(from ? [`^${from}`] : []),
          '--',
        ]);

  while (result.attempts++ < ATTEMPTS) {
    if (result.attempts > 1) await sleep(Math.random() * Math.min(2000, 100 * result.attempts));
    const fetched = await fetchBranch(repository, upstream);
    if (fetched === 'lost') continue;
    const theirs = fetched === 'absent' ? undefined : await repository.commitId(upstream.tracking);
    const incoming = await between(await repository.head(), theirs);
    if (theirs && incoming.length > 0) {
      const files = await bringIn(workspace, { theirs, upstream, settings, ...request });
      result.files = [...new Set([...result.files, ...files])].sort();
      result.pulled += incoming.length;
    }
    result.commit = (await repository.head()) ?? null;
    const outgoing = await between(theirs, result.commit ?? undefined);
    result.pushed = outgoing.length;
    const { findings } = await judgeCommits(
      workspace,
      outgoing.filter(({ id }) => !judged.has(id)),
      () => Promise.resolve(true),
    );
    const advice = `Nothing was pushed. Fold your commits into one that passes: \`git reset --soft ${theirs ? result.upstream : 'FIRST-COMMIT'}\`, mend the files, and commit.`;
    refuseErrors(findings, 'Pushing commits that were made past the hook', advice);
    for (const { id } of outgoing) judged.add(id);
    if (request.dryRun || !result.commit || outgoing.length === 0) return result;
    if ((await pushCommit(repository, upstream, result.commit)) === 'done') return result;
  }
  throw new VaultError(
    'busy',
    `Others pushed first ${ATTEMPTS} times in a row. Your commits wait here; sync again.`,
  );
}

/** Fast-forwards or merges. Returns the files that changed. */
async function bringIn(
  workspace: Workspace,
  {
    theirs,
    upstream,
    settings,
    actor,
    dryRun,
  }: SyncRequest & { theirs: string; upstream: Upstream; settings: Settings },
): Promise<string[]> {
  const repository = workspace.requireRepository();
  const files = await exclusively(workspace, async () => {
    await requireIdle(repository);
    const versions = await readVersions(workspace);
    const { head } = versions;
    if (head && (await isAncestor(repository, theirs, head))) return [];
    const subject = `[sync] Merge ${upstream.remote}/${upstream.branch}`;
    const message = `${subject}\n\nActor: ${actorName(actor, settings)}\n`;
    const diverged = head !== undefined && !(await isAncestor(repository, head, theirs));
    const commit = diverged
      ? await prepareMerge(workspace, { parents: [head, theirs], upstream, message, settings })
      : theirs;
    return dryRun ? [] : advance(workspace, versions, { commit, subject, settings });
  });
  if (files.length > 0) await runHook(repository, 'post-merge', ['0'], {});
  return files;
}
