import type { Draft } from '../store/draft.js';
import { addToIndex, ensureIndex } from '../store/index/entries.js';
import { rebuildIndex } from '../store/index/rebuild.js';
import { splitLongIndexes } from '../store/index/split.js';
import type { WriteOptions, Written } from '../store/proposal.js';
import { transact } from '../store/transaction.js';
import type { Workspace } from '../vault/workspace.js';

export function updateIndex(
  workspace: Workspace,
  options: WriteOptions,
): Promise<Written & { added: string[] }> {
  return transact(workspace, options, ({ work }) => {
    const result = { added: [] as string[] };
    const apply = async (draft: Draft): Promise<void> => {
      ensureIndex(draft);
      const added = await addToIndex(draft);
      if (draft.base === work.whole) result.added = added;
      await splitLongIndexes(draft);
    };
    return { result, proposal: { operation: 'index', description: 'Add missing entries', apply } };
  });
}

export function regenerateIndex(workspace: Workspace, options: WriteOptions): Promise<Written> {
  const proposal = { operation: 'index', description: 'Rebuild the index', apply: rebuildIndex };
  return transact(workspace, options, () => ({ result: {}, proposal }));
}

export function splitIndex(
  workspace: Workspace,
  request: WriteOptions & { lines?: number },
): Promise<Written> {
  const apply = (draft: Draft): Promise<void> => splitLongIndexes(draft, request.lines);
  return transact(workspace, request, () => ({
    result: {},
    proposal: { operation: 'index', description: 'Split the index', apply },
  }));
}
