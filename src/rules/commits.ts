// Putting a commit, made or about to be made, before the rules.
import { VaultError } from '../errors.js';
import { CONFIG } from '../vault/layout.js';
import { changedPaths } from '../vault/difference.js';
import { isPolicyFile, type Policy } from '../vault/policy.js';
import type { Snapshot } from '../vault/snapshot.js';
import { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { describeChange } from './change.js';
import { judge, type Verdict } from './judge.js';
import { abridgeLogs } from './long-logs.js';
import type { Override } from './overrides.js';
import { activeRules } from './settings.js';

export interface Candidate {
  after: Snapshot;
  /** The first is the branch being committed to. */
  parents: [Snapshot, ...Snapshot[]];
  base?: Snapshot;
  day: string;
  overrides: readonly Override[];
  /** The vault as it stands on the main branch. It governs a commit whose own parents have no vault. */
  standing?: Snapshot;
}

export async function judgeCommit(workspace: Workspace, candidate: Candidate): Promise<Verdict> {
  const { base, day, overrides } = candidate;
  const [policy, short] = await Promise.all([
    governingPolicy(workspace, candidate),
    candidate.parents.length === 1 ? abridgeLogs(candidate.parents[0], candidate.after) : undefined,
  ]);
  const viewOf = (snapshot: Snapshot): View => new View(snapshot, policy, workspace.cache);
  const sides = {
    after: viewOf(short?.after ?? candidate.after),
    parents: (short ? [short.before] : candidate.parents).map(viewOf),
    base: base && viewOf(base),
  };
  const change = await describeChange({
    ...sides,
    day,
    overrides,
    founding: isFounding(candidate),
  });
  const { findings, overridden } = await judge(change);
  return { findings: short ? findings.map(short.restore) : findings, overridden };
}

/** The commit that makes a folder a vault: there are no earlier rules for it to break. */
export function isFounding({
  after,
  parents,
  standing,
}: Pick<Candidate, 'after' | 'parents' | 'standing'>): boolean {
  return !standing && after.files.has(CONFIG) && !parents.some(({ files }) => files.has(CONFIG));
}

/** The parent's, so that a change cannot approve itself without an override. */
async function governingPolicy(workspace: Workspace, candidate: Candidate): Promise<Policy> {
  const { after, parents, overrides } = candidate;
  const load = async (snapshot: Snapshot): Promise<Policy> => {
    const policy = await workspace.policyOf(snapshot);
    activeRules(policy);
    return policy;
  };
  const parent = parents.find(({ files }) => files.has(CONFIG)) ?? candidate.standing ?? parents[0];
  if (!changedPaths(parent, after).some(isPolicyFile)) return load(parent);
  // Loaded in any case, so that a broken config is never committed.
  const own = await load(after);
  if (isFounding(candidate) || overrides.includes('protected')) return own;
  try {
    return await load(parent);
  } catch (error) {
    if (error instanceof VaultError && error.code === 'invalid_config') return own;
    throw error;
  }
}
