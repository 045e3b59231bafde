import { groupBy } from '../../collections.js';
import type { Found } from '../../rules/finding.js';
import type { Draft } from '../../store/draft.js';
import { addToIndex } from '../../store/index/entries.js';
import type { Plan, Planning } from '../../store/transaction.js';
import { lintView, type Ancestry, type Linted, type Scope } from './work-tree.js';

/** One fix can uncover another, as a quoted list of tags uncovers a misspelt one. */
const MOST_PASSES = 8;

export interface Fixed extends Linted {
  fixed: Found[];
}

export function planFixes(
  { work }: Planning,
  ancestry: Ancestry,
  scope: Scope,
): Plan<{ outcome: Fixed }> {
  const outcome: Fixed = { findings: [], baselined: 0, fixed: [] };
  const apply = async (draft: Draft): Promise<void> => {
    const own = await fixAll(draft, ancestry, scope);
    if (draft.base === work.whole) Object.assign(outcome, own);
  };
  return {
    result: { outcome },
    proposal: { operation: 'lint', description: 'Fix what has one right answer', apply },
  };
}

async function fixAll(draft: Draft, ancestry: Ancestry, scope: Scope): Promise<Fixed> {
  const fixed = new Map<string, Found>();
  for (let pass = 1; ; pass++) {
    const linted = await lintView(draft.view, ancestry, scope);
    const spliced = linted.findings.filter(({ fix }) => Array.isArray(fix));
    // Entries come last, so that they are written from mended titles.
    const due =
      spliced.length > 0 ? spliced : linted.findings.filter(({ fix }) => fix === 'list-in-index');
    if (due.length === 0 || pass > MOST_PASSES) return { ...linted, fixed: [...fixed.values()] };
    for (const [path, own] of groupBy(spliced, (finding) => finding.path)) {
      await draft.splice(
        path,
        own.flatMap(({ fix }) => (Array.isArray(fix) ? fix : [])),
      );
    }
    if (spliced.length === 0)
      await addToIndex(
        draft,
        due.map(({ path }) => path),
      );
    for (const found of due)
      fixed.set([found.path, found.line, found.column, found.rule, found.subject].join(' '), found);
  }
}
