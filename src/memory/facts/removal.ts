// Taking a page out of the tree, and out of everything that was worked out from it.
import { splitLines } from '../../markdown/position.js';
import { replaceLines } from '../../markdown/splice.js';
import { withCorpus } from '../../search/index/open-corpus.js';
import { discardIndex } from '../../search/index/store.js';
import { Sidecar } from '../../search/vectors/sidecar.js';
import { passageKeys } from '../../search/vectors/similarity.js';
import type { Draft } from '../../store/draft.js';
import { LIST_ITEM } from '../../store/index/parts.js';
import { appendToLog } from '../../store/log.js';
import { ownLogPath } from '../../store/own-log.js';
import { inWiki } from '../../vault/layout.js';
import { RECEIPTS, type Receipt } from '../../vault/receipts.js';
import type { Workspace } from '../../vault/workspace.js';

export async function removeWithReceipts(
  workspace: Workspace,
  draft: Draft,
  receipts: readonly Receipt[],
): Promise<void> {
  if (receipts.length === 0) return;
  for (const { path } of receipts.filter((one) => draft.has(one.path))) {
    if (inWiki(path)) await unlist(draft, path);
    draft.remove(path);
  }
  await appendToLog(
    draft,
    ownLogPath(workspace, RECEIPTS, draft.day),
    receipts.map((one) => JSON.stringify(one)),
  );
}

async function unlist(draft: Draft, path: string): Promise<void> {
  const { view } = draft;
  for (const part of (await view.links.index()).parts.keys()) {
    const [lines, links] = [splitLines(await draft.text(part)), await view.links.from(part)];
    const entries = links.filter(
      (one) =>
        one.path === path &&
        LIST_ITEM.test(lines[one.link.line - 1]?.trimStart() ?? '') &&
        links.find(({ link }) => link.line === one.link.line) === one,
    );
    await draft.splice(
      part,
      entries.map(({ link }) => replaceLines(link.line, link.line + 1, [])),
    );
  }
}

/** The cache holds every version that was ever read, so all of it goes. Vectors are dear, so those of the other pages stay. */
export async function clearTraces(workspace: Workspace): Promise<void> {
  discardIndex(workspace.cache);
  workspace.cache.wipe();
  const sidecar = new Sidecar(workspace);
  const model = sidecar.model();
  if (!model) return;
  const upkeep = { keep: true, progress: workspace.progress('Indexing') };
  const pages = await withCorpus(
    await workspace.wholeView(),
    sidecar.holdsSources ? ['pages', 'raw'] : ['pages'],
    upkeep,
    (corpus) => Promise.resolve(corpus.pages),
  );
  sidecar.keepOnly(model, new Set(pages.flatMap(passageKeys)));
}
