// Views on the rule engine, under the names that the agentic-memory-vault template gave them.
import { tally } from '../collections.js';
import { localDay } from '../markdown/dates.js';
import { fold } from '../markdown/words.js';
import { inspect } from '../rules/judge.js';
import type { Options } from '../rules/rule.js';
import { askedFor } from '../rules/settings.js';
import type { View } from '../vault/view.js';
import { lintResult, type LintResult } from './lint/result.js';

/** Asked for by name, a rule runs even when it is off, and the baseline hides nothing. */
export async function runOneRule(
  view: View,
  id: string,
  options: Options = {},
): Promise<LintResult> {
  const configured = askedFor(view.policy, id);
  const active = { ...configured, options: { ...configured.options, ...options } };
  return lintResult(await inspect(view, { day: localDay(), rules: [active] }));
}

export interface TagUse {
  tag: string;
  count: number;
  approved: boolean;
}

/** The tags in pages' properties, the most used first. */
export async function tagUse(view: View): Promise<TagUse[]> {
  const { taxonomy } = view.policy;
  const spelt = (tag: string): string =>
    taxonomy.approves(tag) ? (taxonomy.spelling(tag) ?? tag) : fold(tag);
  const tags = (await view.pages()).flatMap((page) => [
    ...new Set(page.tags.map(({ name }) => spelt(name))),
  ]);
  return Array.from(tally(tags.sort()), ([tag, count]) => ({
    tag,
    count,
    approved: taxonomy.approves(tag),
  }));
}

export async function unusedTags(view: View): Promise<string[]> {
  const used = new Set((await tagUse(view)).map(({ tag }) => tag));
  return view.policy.taxonomy.tags.filter((tag) => !used.has(tag));
}
