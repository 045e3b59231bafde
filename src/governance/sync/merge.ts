import { join } from 'node:path';
import { writeFileSync } from 'node:fs';
import { VaultError } from '../../errors.js';
import { buildCommit } from '../../git/commit.js';
import { mergeCommits } from '../../git/merge.js';
import { withScratch } from '../../git/scratch.js';
import type { Upstream } from '../../git/remote.js';
import type { Settings } from '../../git/settings.js';
import type { Entry } from '../../git/listing.js';
import { hashFiles } from '../../git/trees.js';
import { localDay } from '../../markdown/dates.js';
import { judgeCommit } from '../../rules/commits.js';
import type { Found } from '../../rules/finding.js';
import { refuseErrors } from '../../rules/refusal.js';
import { Draft } from '../../store/draft.js';
import { splitLongIndexes } from '../../store/index/split.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import type { Workspace } from '../../vault/workspace.js';
import { ancestryOf } from '../lint/work-tree.js';
import { directDriverConfig } from './driver.js';

export interface MergeRequest {
  parents: [ours: string, theirs: string];
  upstream: Upstream;
  message: string;
  settings: Settings;
}

/** Makes the merge commit, and judges it. Nothing but the object store is touched. */
export function prepareMerge(
  workspace: Workspace,
  { parents, upstream, message, settings }: MergeRequest,
): Promise<{ commit: string; findings: Found[] }> {
  const repository = workspace.requireRepository();
  const theirs = `${upstream.remote}/${upstream.branch}`;
  const byHand = `Both sides are safe: yours is here, and theirs is in ${theirs}. Run \`git merge ${theirs}\`, mend what it shows, commit, and sync again.`;
  return withScratch(async (scratch) => {
    const { tree, conflicts: paths } = await mergeCommits(
      repository,
      ...parents,
      directDriverConfig(repository, scratch),
    );
    const { prefix } = repository.location;
    const conflicts = paths.map((path) =>
      path.startsWith(prefix) ? path.slice(prefix.length) : path,
    );
    if (conflicts.length > 0) {
      throw new VaultError(
        'conflict',
        `Your commits conflict with ${theirs} in ${conflicts.slice(0, 20).join(', ')}. Nothing was changed. ${byHand}`,
        { conflicts },
      );
    }
    const merged = await workspace.wholeView(await commitSnapshot(repository, tree));
    const draft = new Draft(merged, localDay(), merged, true);
    // Two indexes that were each short enough can be too long together.
    await splitLongIndexes(draft);
    const candidate = {
      after: draft.view.snapshot,
      ...(await ancestryOf(repository, parents)),
      day: draft.day,
      overrides: [],
    };
    const { findings } = await judgeCommit(workspace, candidate);
    refuseErrors(findings, `Merging ${theirs}`, byHand);

    const updates = new Map<string, Entry | undefined>();
    for (const [path, content] of draft.writes) {
      writeFileSync(join(scratch, 'blob'), content?.bytes ?? '');
      const [id = ''] = await hashFiles(
        repository,
        [join(scratch, 'blob')],
        ['-w', '--no-filters'],
      );
      updates.set(path, content && { id, mode: content.mode });
    }
    const { id } = await buildCommit(repository, {
      parents,
      tree,
      updates,
      message,
      settings,
      scratch,
    });
    return { commit: id, findings };
  });
}
