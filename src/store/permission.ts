// What a member's write may do, and what the member is told of it.
import { VaultError } from '../errors.js';
import { checkFiles } from '../rules/engine.js';
import type { Found } from '../rules/finding.js';
import { activeRules } from '../rules/settings.js';
import { widensAccess } from '../vault/access/audience.js';
import { labelOf } from '../vault/access/labels.js';
import type { Rights } from '../vault/access/rights.js';
import { differences } from '../vault/difference.js';
import { INDEX, isIndexPartName, isLog } from '../vault/layout.js';
import type { View } from '../vault/view.js';
import type { Draft } from './draft.js';

/** Every write keeps these, whoever makes it. */
async function isUpkeep({ base, view }: Draft, path: string): Promise<boolean> {
  if (path === INDEX || isLog(path)) return true;
  return base.isPage(path)
    ? (await base.page(path)).structural
    : isIndexPartName(path) && (await view.page(path)).structural;
}

/** `shown` is what the member sees of the draft's base. */
export async function requirePermitted(draft: Draft, shown: View, rights: Rights): Promise<void> {
  const { base, view } = draft;
  const refuse = (path: string, complaint: string): never => {
    const message = shown.screen?.hidden.has(path) ? 'You may not make this change.' : complaint;
    throw new VaultError('forbidden', `${message} Nothing was changed.`);
  };
  for (const { kind, path, from } of await differences(base, view)) {
    if ((kind === 'modified' && draft.isOnlyRelinked(path)) || (await isUpkeep(draft, path)))
      continue;
    const before = kind === 'added' ? undefined : await labelOf(base, from);
    const after = kind === 'deleted' ? undefined : await labelOf(view, path);
    if (before && !rights.mayWrite(before)) refuse(from, `You may not change ${from}.`);
    if (after && !rights.mayWrite(after))
      refuse(
        path,
        `You may not write ${path}${rights.mayWrite({ ...after, looseTags: [], tags: before?.tags ?? [] }) ? ' with these tags' : ''}.`,
      );
    if (before && after && !rights.admin && (await widensAccess(base.policy, before, after)))
      refuse(from, `This would open ${from} to others. Only an admin may move or retag it so.`);
  }
}

/** The rules judge the whole vault. The member hears only what would hold if the hidden pages did not exist. */
export async function shownFindings(
  findings: readonly Found[],
  draft: Draft,
  after: View,
): Promise<Found[]> {
  const { hidden, abridged, rights } = after.screen ?? {};
  if (!hidden || !rights?.restricted) return [...findings];
  const isShown = (path: string): boolean => !hidden.has(path) && !abridged?.has(path);
  const errors = findings
    .filter(({ severity }) => severity === 'error')
    .map((one) =>
      isShown(one.path) && ![...hidden].some((path) => one.message.includes(path))
        ? one
        : {
            ...one,
            path: isShown(one.path) ? one.path : '',
            line: 1,
            column: 1,
            message: 'The change breaks this rule in a way that only an admin can look into.',
          },
    );
  if (errors.length > 0) return errors;
  const rules = activeRules(after.policy).filter(
    ({ rule, severity }) => !rule.fullLintOnly && severity === 'warning',
  );
  return checkFiles(
    after,
    [...draft.writes.keys()].filter((path) => isShown(path) && !draft.isOnlyRelinked(path)),
    { rules, day: draft.day },
  );
}
