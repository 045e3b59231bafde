import { inWikiOrMemory, isLog } from '../../vault/layout.js';
import { defineRule } from '../rule.js';
import { linesOf, PAGE } from '../sample.js';

export const pageLength = defineRule({
  id: 'HR-004',
  severity: 'error',
  options: { warn: 200, block: 400, index_warn: 250 },
  summary: 'Markdown in `wiki/` and `memory/`: a warning above 200 lines, an error above 400.',
  why: 'An agent reads a page whole, so a long one crowds out all else. Logs are exempt, and index files warn above 250 lines.',
  async checkPage({ page, vault, options, report }) {
    if (!inWikiOrMemory(page.path) || isLog(page.path)) return;
    const { lines } = await vault.fileFacts(page.path);
    const warn = page.structural ? options.index_warn : options.warn;
    const advice = page.structural
      ? 'Run `vault-tools index-split`.'
      : 'Split it into pages that link to each other.';
    if (lines > options.block) {
      const message = `The page has ${lines} lines, and the limit is ${options.block}. ${advice}`;
      report({ at: { line: options.block + 1, column: 1 }, subject: 'block', message });
    } else if (lines > warn) {
      const message = `The page has ${lines} lines, and will be refused above ${options.block}. ${advice}`;
      report({ at: { line: warn + 1, column: 1 }, subject: 'warn', message, mild: true });
    }
  },
  examples: {
    valid: [
      { name: '200 lines', files: { [PAGE]: linesOf(200) } },
      { name: 'an index of 250 lines', files: { 'wiki/index.md': linesOf(250) } },
      {
        name: 'a long log',
        files: { 'wiki/log.md': linesOf(900), 'memory/logs/day.md': linesOf(900) },
      },
    ],
    invalid: [
      { name: '201 lines', files: { [PAGE]: linesOf(201) } },
      { name: '401 lines', files: { 'memory/notes/long.md': linesOf(401) } },
    ],
  },
});
