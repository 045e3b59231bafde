import { daysBetween } from '../../markdown/dates.js';
import { lastFullLint } from '../../vault/activity.js';
import { LOG } from '../../vault/layout.js';
import { defineRule } from '../rule.js';

export const recentLint = defineRule({
  id: 'SR-007',
  severity: 'warning',
  fullLintOnly: true,
  options: { days: 7 },
  summary: 'A full lint was recorded in the log in the last 7 days.',
  why: 'The hook sees one change at a time. Orphans and stale pages show only in a full lint.',
  async checkVault({ vault, options, day, report }) {
    const last = await lastFullLint(vault);
    if (last !== undefined && daysBetween(last, day) <= options.days) return;
    const state =
      last === undefined
        ? 'No full lint is on record'
        : `The last full lint on record was on ${last}`;
    report({
      path: LOG,
      subject: last ?? 'never',
      message: `${state}. Run \`vault-tools lint --report\`.`,
    });
  },
  examples: {
    valid: [{ name: 'a lint a week ago', files: { [LOG]: '## [2026-03-08] lint | Full lint\n' } }],
    invalid: [
      {
        name: 'only other work since',
        files: { [LOG]: '## [2026-03-07] lint | A\n\n## [2026-03-15] ingest | B\n' },
      },
    ],
  },
});
