import { plural } from '../../markdown/words.js';
import { signature } from '../../store/log.js';
import { setProperties, setStatus } from '../../store/pages/properties.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { factsIn, type Fact } from '../../vault/fact-table.js';
import { idOf } from '../../vault/layout.js';
import type { Policy } from '../../vault/policy.js';
import type { Workspace } from '../../vault/workspace.js';
import { timeOrNull } from './remember.js';
import { clearTraces, removeWithReceipts } from './removal.js';

export interface Swept {
  id: string;
  path: string;
  expires: string | null;
  action: 'archive' | 'remove';
}

function actionFor(
  { config: { facts } }: Policy,
  { retired, expires, archivedAt }: Fact,
): Swept['action'] | undefined {
  const graceEnd = expires + facts.archiveAfter;
  if (!retired) return graceEnd <= Date.now() ? 'archive' : undefined;
  return Math.max(graceEnd, archivedAt || 0) + facts.removeAfter <= Date.now()
    ? 'remove'
    : undefined;
}

/** A fact takes one step in each sweep, so none is removed without having been archived. */
export async function sweep(
  workspace: Workspace,
  request: WriteOptions,
): Promise<Written & { results: Swept[] }> {
  const swept = await transact(workspace, request, async ({ work, committed, actor }) => {
    const results: Swept[] = [];
    for (const fact of await factsIn(work)) {
      const { path } = fact;
      const action = actionFor(work.policy, fact);
      if (!action) continue;
      if (
        committed.files.get(path)?.id === work.files.get(path)?.id &&
        (action === 'remove' || (await work.page(path)).frontmatter.problems.length === 0)
      )
        results.push({ id: idOf(path), path, expires: timeOrNull(fact.expires), action });
      else
        workspace.notify(
          `${path} was left as it is: it has uncommitted edits, or broken frontmatter.`,
        );
    }
    const [archived = [], removed = []] = ['archive', 'remove'].map((wanted) =>
      results.filter(({ action }) => action === wanted),
    );
    const title = `Archive ${plural(archived.length, 'fact')}, remove ${removed.length}`;
    const time = new Date().toISOString();
    const proposal: Proposal = {
      operation: 'sweep',
      description: title,
      log: { operation: 'sweep', title, by: signature(actor) },
      async apply(draft) {
        for (const { path } of archived) {
          await setStatus(draft, path, 'archived');
          await setProperties(draft, path, { archived_at: draft.time });
        }
        await removeWithReceipts(
          workspace,
          draft,
          removed.map(({ id, path }) => ({ time, id, path, actor, reason: 'Expired' })),
        );
      },
    };
    return { result: { results }, proposal: results.length > 0 ? proposal : undefined };
  });
  if (!request.dryRun && swept.results.some(({ action }) => action === 'remove'))
    await clearTraces(workspace);
  // A diff would show what has expired.
  return { ...swept, diff: undefined };
}
