import { remembered } from '../../collections.js';
import { factAt, isSameActor } from '../../vault/fact-table.js';
import {
  inWikiOrMemory,
  isIndexPartName,
  isMarkdown,
  isPlaceholder,
  isFact,
} from '../../vault/layout.js';
import { receiptsIn, type Receipt, forgottenPaths } from '../../vault/receipts.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { versionOf, type FileChange } from '../change.js';
import { howToOverride } from '../overrides.js';
import { defineRule } from '../rule.js';
import { PAGE, samplePage, withPage } from '../sample.js';

const before = withPage();
const RETURNED =
  'This fact was forgotten, and has come back, most likely by a merge with an old clone. Abort the merge and clone again, or `forget` it once more.';

export const nothingDeleted = defineRule({
  id: 'HR-014',
  severity: 'error',
  override: 'delete',
  summary: 'Nothing in `wiki/` or `memory/` is deleted, emptied or moved out.',
  why: 'Other pages and people rely on it. Set `status: archived` instead. Renames inside the two folders are fine, and so is dropping a sub-index whose entries have moved. `forget` and `sweep` are the exceptions, and leave a receipt.',
  async checkChange({ change, vault, report }) {
    // A merge may bring the receipt, and leave the fact as it was.
    const [first, second] = change.parents;
    for (const path of second ? await forgottenPaths(vault) : [])
      if (isFact(path) && vault.files.has(path) && first?.files.has(path))
        report({ path, subject: 'returned', message: RETURNED });
    for (const file of change.files) {
      const { kind, from, before } = file;
      if (kind === 'added' || !inWikiOrMemory(from) || isPlaceholder(from)) continue;
      const loss = await lossIn(file, vault);
      if (!loss || (isIndexPartName(from) && (await before.page(from)).structural)) continue;
      if (kind === 'deleted' && (await isForgotten(file, vault))) continue;
      const message = `This file was ${loss}. Restore it with \`git checkout HEAD -- PATH\`, and set \`status: archived\` instead. ${howToOverride('delete')}`;
      report({ path: from, subject: versionOf(change, from), message });
    }
  },
  async checkFile({ path, vault, report }) {
    if (isFact(path) && (await forgottenPaths(vault)).has(path)) report({ message: RETURNED });
  },
  examples: {
    valid: [
      { name: 'an archived page', before, files: withPage({ status: 'archived' }) },
      {
        name: 'a page moved and rewritten',
        before,
        files: { [PAGE]: null, 'memory/notes/a.md': samplePage({}, 'New.') },
      },
    ],
    invalid: [
      { name: 'a deleted page', before, files: { [PAGE]: null } },
      { name: 'a page emptied down to its frontmatter', before, files: withPage({}, '') },
      { name: 'a page moved out', before, files: { [PAGE]: null, 'cache.md': samplePage() } },
      {
        name: 'a page deleted while an unrelated one is added',
        before,
        files: { [PAGE]: null, 'wiki/queue.md': samplePage({ title: 'Queue' }, 'Other words.') },
      },
    ],
  },
});

/** With a receipt, a fact's writer may remove it, and anybody may once it has expired. */
async function isForgotten({ from, before }: FileChange, after: View): Promise<boolean> {
  const fact = await factAt(before, from);
  if (!fact) return false;
  const receipts = (await remembered(RECEIPTS, after, () => receiptsIn(after))).filter(
    ({ path }) => path === from,
  );
  return receipts.some(({ actor }) => fact.expires <= Date.now() || isSameActor(fact.actor, actor));
}

const RECEIPTS = new WeakMap<View, Promise<Receipt[]>>();

async function lossIn(
  { kind, path, from, before }: FileChange,
  after: View,
): Promise<string | undefined> {
  if (kind === 'deleted') return 'deleted';
  const outOfSight = before.isPage(from) && !after.isPage(path);
  if (kind === 'renamed' && (!inWikiOrMemory(path) || outOfSight)) return `moved out, to ${path}`;
  const [had, has] = await Promise.all([substanceOf(before, from), substanceOf(after, path)]);
  return has < had && has <= Substance.Headings ? 'emptied' : undefined;
}

enum Substance {
  Nothing,
  Properties,
  Headings,
  Text,
}

async function substanceOf(view: View, path: string): Promise<Substance> {
  if (!isRegular(view.files.get(path))) return Substance.Nothing;
  const page = isMarkdown(path) ? await view.page(path) : undefined;
  if (page && page.facts.words > 0) return Substance.Text;
  const text = (await view.snapshot.read(path, 4096)).toString();
  if (/^[\s\0\ufffd]*$/.test(text)) return Substance.Nothing;
  if (!page || page.structural || page.facts.unreadable !== undefined) return Substance.Text;
  return page.facts.headings.length > 0 ? Substance.Headings : Substance.Properties;
}
