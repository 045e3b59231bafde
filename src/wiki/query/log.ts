import { literal } from '../../markdown/escape.js';
import { addLogEntry, signature } from '../../store/log.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import type { Workspace } from '../../vault/workspace.js';
import type { QueryResult } from './results.js';

export async function logQuery(
  workspace: Workspace,
  request: WriteOptions,
  results: readonly QueryResult[],
): Promise<Pick<Written, 'commit' | 'diff'>> {
  const details =
    results.length > 0
      ? results
          .slice(0, 5)
          .map(({ citation, vault = workspace.name, ref = '' }) =>
            vault === workspace.name ? citation : literal(ref),
          )
      : ['Nothing found.'];
  const title = workspace.question?.text ?? 'A question about facts';
  const { commit, diff } = await transact(workspace, request, ({ actor }) => {
    const entry = { operation: 'query', title, details, by: signature(actor) };
    const proposal: Proposal = {
      operation: 'query',
      description: title,
      apply: (draft) => addLogEntry(draft, entry),
    };
    return { result: {}, proposal };
  });
  return { commit, diff };
}
