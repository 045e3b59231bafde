import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

export const partlyRead = defineRule({
  id: 'partly-read',
  severity: 'warning',
  plainFolder: true,
  summary: 'A page is plain or small enough to be parsed in full.',
  why: 'Past a limit, a page is read a line at a time. A link that this misses is neither checked nor rewritten by a move.',
  checkPage({ page, report }) {
    const line = page.facts.roughFrom;
    if (line === undefined) return;
    const message =
      'From here on there is too much markup to parse in full, so a link may be missed. Split the page, or its longest paragraphs.';
    report({ at: { line, column: 1 }, message });
  },
  examples: {
    valid: [{ name: 'a long plain line', files: withPage({}, '*word* '.repeat(20_000)) }],
    invalid: [
      { name: 'thousands of tags in one paragraph', files: withPage({}, '<br>'.repeat(20_000)) },
    ],
  },
});
