import { daysBetween } from '../markdown/dates.js';
import type { Policy } from '../vault/policy.js';
import { activeRules } from './settings.js';
import { shelfLife, stalePage, type Staleness } from './soft/stale-page.js';

type Dated = Parameters<typeof shelfLife>[0] & { status?: string };

/** Whether a page last updated then is stale on `day`. Nothing is, where the rule is off. */
export function staleTest(policy: Policy, day: string): (page: Dated, updated?: string) => boolean {
  const own = activeRules(policy).find(({ rule }) => rule === stalePage);
  const options = own?.options as Staleness | undefined;
  return (page, updated) => {
    if (!options || !updated || options.exempt.includes(page.status ?? '')) return false;
    return daysBetween(updated, day) > shelfLife(page, options);
  };
}
