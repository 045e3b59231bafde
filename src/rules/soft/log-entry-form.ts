import { entryLines, readLogHeading } from '../../markdown/log-entries.js';
import { splitLines } from '../../markdown/position.js';
import { shorten } from '../../markdown/words.js';
import { LOG } from '../../vault/layout.js';
import { defineRule } from '../rule.js';

export const logEntryForm = defineRule({
  id: 'SR-005',
  severity: 'warning',
  summary: 'An entry in `wiki/log.md` begins `## [YYYY-MM-DD] operation | Title`.',
  why: 'One form lets the tool, and grep, read the log.',
  async checkPage({ page, vault, report }) {
    if (page.path !== LOG) return;
    for (const { line, text } of entryLines(splitLines(await vault.text(LOG)))) {
      if (readLogHeading(text)) continue;
      const message =
        'This log entry does not begin `## [YYYY-MM-DD] operation | Title`. Mend it before it is committed.';
      report({ at: { line, column: 1 }, subject: shorten(text, 80), message });
    }
  },
  examples: {
    valid: [
      {
        name: 'an entry with details and code',
        files: { [LOG]: '## [2026-03-01] ingest | A\n\n### Pages\n\n```\n## x\n```\n' },
      },
    ],
    invalid: [
      { name: 'no operation', files: { [LOG]: '## [2026-03-01] Added a page\n' } },
      { name: 'a day that does not exist', files: { [LOG]: '## [2026-02-30] ingest | A\n' } },
    ],
  },
});
