import { setTimeout as sleep } from 'node:timers/promises';
import { toVaultError, VaultError } from '../../errors.js';
import { listCommits, type Commit } from '../../git/history.js';
import { runHook } from '../../git/hooks.js';
import { isAncestor } from '../../git/merge.js';
import {
  fetchBranch,
  followUpstream,
  pushCommit,
  upstreamOf,
  type Upstream,
} from '../../git/remote.js';
import { readSettings, type Settings } from '../../git/settings.js';
import { publicFinding, type Finding } from '../../rules/finding.js';
import { refuseErrors } from '../../rules/refusal.js';
import { actorName } from '../../vault/actor.js';
import { advance } from '../../store/advance.js';
import { exclusively, requireIdle } from '../../store/exclusive.js';
import { readVersions } from '../../store/versions.js';
import type { Workspace } from '../../vault/workspace.js';
import { judgeCommits } from '../lint/commits.js';
import { prepareMerge } from './merge.js';
import { refusePurged } from './purged.js';

const ATTEMPTS = 100;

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
  /** The warnings that the merge brings. */
  findings: Finding[];
  commit: string | null;
  attempts: number;
}

interface Meeting extends SyncRequest {
  upstream: Upstream;
  settings: Settings;
}

/**
 * The merge is pushed before the work tree moves. That keeps the time in which somebody else can
 * push first short, and a lost race leaves no merge commit behind.
 */
export async function sync(workspace: Workspace, request: SyncRequest): Promise<Synced> {
  const repository = workspace.requireRepository();
  const settings = await readSettings(repository);
  const upstream = await upstreamOf(repository, settings, request.remote);
  const meeting = { ...request, upstream, settings };
  const between = async (from: string | undefined, to: string | undefined): Promise<Commit[]> =>
    to === undefined
      ? []
      : listCommits(repository, [
          '--topo-order',
          '--reverse',
          to,
          ...(from ? [`^${from}`] : []),
          '--',
        ]);
  await requireIdle(repository);
  const head = await repository.head();

  for (let attempts = 1, checked = false; attempts <= ATTEMPTS; attempts++) {
    if (attempts > 1) await sleep(Math.random() * 200);
    const fetched = await fetchBranch(repository, upstream);
    if (fetched === 'lost') continue;
    const theirs = fetched === 'absent' ? undefined : await repository.commitId(upstream.tracking);
    const [incoming, outgoing] = await Promise.all([between(head, theirs), between(theirs, head)]);
    if (!checked)
      await requireSound(workspace, outgoing, theirs && `${upstream.remote}/${upstream.branch}`);
    const diverged = head && theirs && incoming.length > 0 && outgoing.length > 0;
    if (head && theirs && incoming.length + outgoing.length > 0)
      await refusePurged(workspace, [...incoming, ...outgoing], [head, theirs]);
    const { commit, findings } = diverged
      ? await merge(workspace, head, theirs, meeting)
      : { commit: outgoing.length > 0 ? head : theirs, findings: [] };
    const bring = async (dryRun?: boolean): Promise<string[]> =>
      commit && incoming.length > 0 ? bringIn(workspace, commit, { ...meeting, dryRun }) : [];
    let files = request.dryRun || (diverged && !checked) ? await bring(true) : [];
    checked = true;
    if (!request.dryRun) {
      const outcome =
        commit && outgoing.length > 0
          ? await pushCommit(repository, upstream, commit).catch((error: unknown) =>
              toVaultError(error),
            )
          : 'done';
      if (outcome === 'lost') continue;
      // What came in is worth having even if the push was refused.
      files = await bring();
      if (outcome instanceof VaultError) throw outcome;
      await followUpstream(repository, settings, upstream);
    }
    const counts = { pulled: incoming.length, pushed: outgoing.length + Number(Boolean(diverged)) };
    const rest = {
      files: files.sort(),
      findings: findings.map(publicFinding),
      commit: (await repository.head()) ?? null,
      attempts,
    };
    return { upstream: `${upstream.remote}/${upstream.branch}`, ...counts, ...rest };
  }
  throw new VaultError(
    'busy',
    `Others pushed first ${ATTEMPTS} times in a row. Your commits wait here; sync again.`,
  );
}

/** Whether an override counts is for the server to say. */
async function requireSound(
  workspace: Workspace,
  commits: readonly Commit[],
  upstream = 'FIRST-COMMIT',
): Promise<void> {
  const { findings } = await judgeCommits(workspace, commits, () => Promise.resolve(true));
  const advice = `Nothing was pushed. Fold your commits into one that passes: \`git reset --soft $(git merge-base HEAD ${upstream})\`, mend the files, and commit.`;
  refuseErrors(findings, 'Pushing commits that were made past the hook', advice);
}

function subjectOf({ remote, branch }: Upstream): string {
  return `[sync] Merge ${remote}/${branch}`;
}

function merge(
  workspace: Workspace,
  ours: string,
  theirs: string,
  { upstream, settings, actor }: Meeting,
): ReturnType<typeof prepareMerge> {
  const message = `${subjectOf(upstream)}\n\nActor: ${actorName(actor, settings)}\n`;
  return prepareMerge(workspace, { parents: [ours, theirs], upstream, message, settings });
}

/** Moves the branch to `target`, or merges it if somebody has committed here meanwhile. Returns the files changed. */
async function bringIn(workspace: Workspace, target: string, meeting: Meeting): Promise<string[]> {
  const repository = workspace.requireRepository();
  const { upstream, settings, dryRun } = meeting;
  const files = await exclusively(workspace, async () => {
    await requireIdle(repository);
    const versions = await readVersions(workspace);
    const { head } = versions;
    if (head && (await isAncestor(repository, target, head))) return [];
    const { commit } =
      head && !(await isAncestor(repository, head, target))
        ? await merge(workspace, head, target, meeting)
        : { commit: target };
    return advance(workspace, versions, { commit, subject: subjectOf(upstream), settings, dryRun });
  });
  if (files.length > 0 && !dryRun) await runHook(repository, 'post-merge', ['0'], {});
  return files;
}
