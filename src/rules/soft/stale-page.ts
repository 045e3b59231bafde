import { daysBetween } from '../../markdown/dates.js';
import { fold } from '../../markdown/words.js';
import { defineRule } from '../rule.js';
import { LAST_MONTH, withPage } from '../sample.js';

const STALENESS = {
  days: 30,
  types: {} as Record<string, number>,
  tags: {} as Record<string, number>,
  exempt: ['archived', 'deprecated'],
};

export type Staleness = typeof STALENESS;

const old = { updated: LAST_MONTH };
const settings = (options: string): Record<string, string> => ({
  '.vault/config.yaml': `rules: { SR-008: { ${options} } }`,
});

export const stalePage = defineRule({
  id: 'SR-008',
  severity: 'warning',
  fullLintOnly: true,
  options: STALENESS,
  summary: 'A wiki page is stale 30 days after `updated`.',
  why: 'What nobody has looked at lately may no longer hold. `types` and `tags` give other periods, and the shortest that applies wins. Archived and deprecated pages are exempt.',
  checkPage({ page, options, day, report }) {
    const updated = page.day('updated');
    if (!page.article || updated === undefined || options.exempt.includes(page.status ?? ''))
      return;
    const [age, limit] = [daysBetween(updated, day), shelfLife(page, options)];
    if (age <= limit) return;
    const message = `The page was last updated ${age} days ago, and is stale after ${limit}. Check it and set \`updated\`, or archive it.`;
    report({ at: page.positionOf('updated'), subject: updated, message });
  },
  examples: {
    valid: [
      { name: '30 days old', files: withPage({ updated: '2026-02-13' }) },
      { name: 'an old archived page', files: withPage({ ...old, status: 'archived' }) },
      {
        name: 'a type that lasts longer',
        files: { ...withPage(old), ...settings('types: { concept: 90 }') },
      },
    ],
    invalid: [
      { name: '31 days old', files: withPage({ updated: '2026-02-12' }) },
      {
        name: 'a tag that ages faster than the type',
        files: {
          ...withPage(old),
          ...settings('types: { concept: 90 }, tags: { type/concept: 14 }'),
        },
      },
    ],
  },
});

export function shelfLife(
  page: { type?: string; tags: readonly { name: string }[] },
  { days, types, tags }: Staleness,
): number {
  const own = new Set(page.tags.map(({ name }) => fold(name)));
  const periods = [
    ...Object.entries(types).filter(([type]) => fold(type) === page.type),
    ...Object.entries(tags).filter(([tag]) => own.has(fold(tag))),
  ].map(([, period]) => period);
  return periods.length > 0 ? Math.min(...periods) : days;
}
