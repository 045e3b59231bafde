import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import type { LineMerge } from '../markdown/merge/keyed.js';
import { placeAt, type Repository } from './repository.js';
import { attempt, gitFailure, records } from './run.js';
import { withScratch } from './scratch.js';

export const mergeByLines: LineMerge = async ({ base, ours, theirs }) => {
  if (theirs === base || theirs === ours) return { text: ours, conflict: false };
  if (ours === base) return { text: theirs, conflict: false };
  return withScratch(async (folder) => {
    for (const [name, text] of Object.entries({ base, ours, theirs }))
      writeFileSync(join(folder, name), text);
    const args = ['merge-file', '--stdout', 'ours', 'base', 'theirs'];
    const { ok, stdout, stderr } = await attempt(placeAt(folder), 'git', args);
    if (!ok && stdout.length === 0) throw gitFailure(args, stderr);
    return { text: stdout.toString(), conflict: !ok };
  });
};

interface TreeMerge {
  tree: string;
  /** From the top of the repository. */
  conflicts: string[];
}

/** Merges two commits without touching the index or the work tree. */
export async function mergeCommits(
  repository: Repository,
  ours: string,
  theirs: string,
  config: Record<string, string>,
): Promise<TreeMerge> {
  const settings = Object.entries(config).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', ours, theirs];
  const { ok, stdout, stderr } = await repository.attempt([...settings, ...args]);
  const [tree = '', ...conflicts] = records(stdout.toString());
  if (/^[0-9a-f]{40,}$/.test(tree) && (ok || conflicts.length > 0))
    return { tree, conflicts: [...new Set(conflicts)].filter(Boolean) };
  if (/usage: git merge-tree <base-tree>|unknown rev --write-tree/.test(stderr)) {
    throw new VaultError(
      'unsupported',
      'To merge, `sync` needs git 2.38 or later. Upgrade it, or run `git pull --no-rebase` first.',
    );
  }
  throw gitFailure(args, stderr);
}

export async function isAncestor(
  repository: Repository,
  commit: string,
  of: string,
): Promise<boolean> {
  return (await repository.attempt(['merge-base', '--is-ancestor', commit, of])).ok;
}

/** Moves the index and the work tree from one tree to another, as a fast-forward does. */
export async function checkOut(repository: Repository, from: string, to: string): Promise<void> {
  // A file that was only touched would otherwise count as edited.
  await repository.attempt(['update-index', '-q', '--refresh']);
  const { ok, stderr } = await repository.attempt(['read-tree', '-m', '-u', from, to]);
  if (ok) return;
  throw new VaultError(
    'conflict',
    `Uncommitted work is in the way, so nothing was changed. Commit it, then try again.\n${stderr}`,
  );
}
