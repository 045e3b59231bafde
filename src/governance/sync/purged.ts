import { VaultError } from '../../errors.js';
import type { Commit } from '../../git/history.js';
import { isFact } from '../../vault/layout.js';
import { PURGED_TRAILER, receiptsIn } from '../../vault/receipts.js';
import type { Workspace } from '../../vault/workspace.js';

/** A history from before a purge would bring the text back. A page's name may be used again later, but a fact's never is. */
export async function refusePurged(
  workspace: Workspace,
  moving: readonly Commit[],
  tips: [ours: string, theirs: string],
): Promise<void> {
  const repository = workspace.requireRepository();
  const { prefix } = repository.location;
  const hasReceipts = await repository
    .ask(['ls-files', '--', `${prefix}memory/logs`])
    .then((names) => names?.includes('/forgotten-'));
  const receipts = hasReceipts ? await workspace.wholeView().then(receiptsIn, () => []) : [];
  const paths = new Set([
    ...moving
      .flatMap(({ trailers }) => trailers)
      .flatMap(([name, path]) => (name === PURGED_TRAILER.toLowerCase() ? path : [])),
    ...receipts.flatMap(({ path, purged }) => (purged && isFact(path) ? path : [])),
  ]);
  for (const [side, tip] of paths.size > 0 ? tips.entries() : []) {
    const flags = [
      '-1',
      '--full-history',
      '--no-merges',
      '--format=',
      '--name-only',
      '--no-show-signature',
    ];
    const found = await repository.ask([
      'log',
      ...flags,
      tip,
      '--',
      ...[...paths].map((path) => prefix + path),
    ]);
    const path = found?.split('\n')[0]?.slice(prefix.length);
    if (!path) continue;
    throw new VaultError(
      'conflict',
      side === 0
        ? `${path} was purged from the remote's history, and this clone still has it. Copy your unpushed work into a new clone, and delete this one.`
        : `${path} was purged here, and the remote's history still has it, as does this clone after fetching. Run \`forget ${path} --purge\` again, and do the steps that it lists.`,
    );
  }
}
