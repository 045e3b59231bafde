// What can be said of a vault's health without a lint.
import { remembered } from '../../collections.js';
import { dayOf } from '../../markdown/dates.js';
import { frontmatterOf } from '../../markdown/page.js';
import { staleTest } from '../../rules/staleness.js';
import { lastFullLint } from '../../vault/activity.js';
import { fromText, shelfUnder } from '../../vault/derived.js';
import { INDEX, inWiki, isLog } from '../../vault/layout.js';
import { Properties } from '../../vault/properties.js';
import type { View } from '../../vault/view.js';
import { wordsOfAll } from '../../vault/word-table.js';

export interface Health {
  /** Pages in wiki/, without the index and the log. */
  wiki: number;
  stale: number;
  drafts: number;
  lastLint: string | null;
}

export async function healthOf(view: View, day: string): Promise<Health> {
  const { fields } = view.policy.config;
  const ages = fromText<string[]>(
    shelfUnder(fields, 'ages', 2),
    async (text) => {
      const page = new Properties(await frontmatterOf(text), fields);
      return [
        page.type ?? '',
        page.status ?? '',
        dayOf(page.text('updated')) ?? '',
        page.tags.map(({ name }) => name).join('\n'),
      ];
    },
    () => [],
  );
  const { rows } = await wordsOfAll(
    view,
    ages,
    (path) => inWiki(path) && path !== INDEX && !isLog(path),
  );
  const isStale = staleTest(view.policy, day);
  const health = { wiki: 0, stale: 0, drafts: 0 };
  const verdicts = new Map<string, boolean>();
  for (const { 1: row } of rows) {
    const [type, status = '', updated = '', tags = ''] = row;
    if (type === 'index' || type === undefined) continue;
    health.wiki++;
    if (status === 'draft' || status === 'review') health.drafts++;
    // Most pages share their type, day and tags with many others.
    const stale = remembered(verdicts, row.join(), () =>
      isStale({ type, status, tags: tags.split('\n').map((name) => ({ name })) }, updated),
    );
    if (stale) health.stale++;
  }
  return { ...health, lastLint: (await lastFullLint(view)) ?? null };
}
