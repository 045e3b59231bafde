import { defineRule } from '../rule.js';
import { linesOf, PAGE, withPage } from '../sample.js';

export const pageSize = defineRule({
  id: 'SR-002',
  severity: 'warning',
  options: { min: 0, max: 150 },
  summary: 'Wiki pages aim at 80 to 150 lines.',
  why: 'A page of that size covers one subject. Only the upper bound warns unless `min` is set.',
  async checkPage({ page, vault, options: { min, max }, report }) {
    if (!page.article || page.retired) return;
    const { lines } = await vault.fileFacts(page.path);
    if (lines > max) {
      const message = `The page has ${lines} lines; aim at ${max} or fewer. Move a section to a page of its own.`;
      report({ at: { line: max + 1, column: 1 }, subject: 'long', message });
    } else if (lines < min) {
      report({
        subject: 'short',
        message: `The page has ${lines} lines; aim at ${min} or more. Add to it, or merge it into another.`,
      });
    }
  },
  examples: {
    valid: [
      { name: 'a short page', files: withPage() },
      { name: '150 lines', files: { [PAGE]: linesOf(150) } },
    ],
    invalid: [
      { name: '151 lines', files: { [PAGE]: linesOf(151) } },
      {
        name: 'a short page, with `min: 80`',
        files: { ...withPage(), '.vault/config.yaml': 'rules: { SR-002: { min: 80 } }' },
      },
    ],
  },
});
