// Who could see one file, compared with another.
import type { Policy } from '../policy.js';
import type { View } from '../view.js';
import { labelOf } from './labels.js';
import { testFor, type Labelled } from './rights.js';
import { RULE_KINDS } from './settings.js';

/** Whether some role or group is let at `after` and not at `before`. */
export async function widensAccess(
  { config: { access } }: Policy,
  before: Labelled,
  after: Labelled,
  kinds: readonly (typeof RULE_KINDS)[number][] = RULE_KINDS,
): Promise<boolean> {
  for (const grant of [...access.roles, ...access.groups])
    for (const kind of kinds) {
      const denying = kind.startsWith('deny');
      const test = await testFor(grant[kind] ?? [], undefined, denying);
      if (denying ? test(before) && !test(after) : !test(before) && test(after)) return true;
    }
  return false;
}

/** The pages that the tool may name in a new page in `folder`, without telling its readers of one that is hidden from them. */
export async function nameableIn<T extends { path: string }>(
  view: View,
  folder: string,
  pages: readonly T[],
): Promise<T[]> {
  const { roles, groups } = view.policy.config.access;
  if (roles.length + groups.length === 0) return [...pages];
  const place = { path: `${folder}new.md`, tags: [], looseTags: [] };
  const told = await Promise.all(
    pages.map(async ({ path }) =>
      widensAccess(view.policy, await labelOf(view, path), place, ['read', 'deny']),
    ),
  );
  return pages.filter((_, at) => !told[at]);
}
