import { daysBetween } from '../../markdown/dates.js';
import { inWiki } from '../../vault/layout.js';
import { bodyChanged } from '../body-change.js';
import { isCombined, versionOf } from '../change.js';
import { rewriteScalar } from '../property-fixes.js';
import { defineRule } from '../rule.js';
import { LAST_MONTH, OTHER, PAGE, samplePage, withLinks, withPage } from '../sample.js';

const old = { updated: LAST_MONTH };
const before = withLinks('See [[queue]].', old);

export const updatedDate = defineRule({
  id: 'HR-007',
  severity: 'error',
  summary:
    "When a wiki page is new or its body changes, `updated` is within a day of the commit's author date.",
  why: 'Readers judge a page by its date. Metadata-only edits, pure renames, mechanical link rewrites, the index and the log are exempt.',
  async checkChange({ change, vault, day, report }) {
    for (const file of change.files) {
      const { path, kind } = file;
      if (!inWiki(path) || !vault.isPage(path)) continue;
      const page = await vault.page(path);
      const updated = page.day('updated');
      if (page.structural || updated === undefined || Math.abs(daysBetween(updated, day)) <= 1)
        continue;
      if (!page.frontmatter.understood || !(await bodyChanged(change, file))) continue;
      if (await isCombined(change, path)) continue;
      const scalar = page.property('updated')?.scalars[0];
      const cause = kind === 'added' ? 'The page is new' : 'The body changed';
      const message = `${cause}, but \`${page.property('updated')?.name ?? 'updated'}\` says ${updated}. Set it to ${day}.`;
      report({
        path,
        at: scalar,
        subject: versionOf(change, path),
        message,
        fix: rewriteScalar(scalar, day),
      });
    }
  },
  examples: {
    valid: [
      {
        name: 'a new status under an old date',
        before,
        files: withPage({ ...old, status: 'archived' }, 'See [[queue]].'),
      },
      {
        name: 'a pure rename',
        before,
        files: { [PAGE]: null, 'wiki/caches.md': samplePage(old, 'See [[queue]].') },
      },
      {
        name: 'a link that follows a renamed page',
        before,
        files: {
          ...withPage(old, 'See [[jobs]].'),
          [OTHER]: null,
          'wiki/jobs.md': before[OTHER] ?? '',
        },
      },
    ],
    invalid: [
      {
        name: 'a new body under an old date',
        before,
        files: withPage(old, 'New.'),
        fixed: withPage({}, 'New.'),
      },
      {
        name: 'a link pointed elsewhere under an old date',
        before,
        files: withPage(old, 'See [[cache]].'),
      },
      {
        name: 'a new page dated next week',
        before: {},
        files: withPage({ updated: '2026-03-22' }),
      },
    ],
  },
});
