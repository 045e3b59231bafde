import { defineRule } from '../rule.js';
import { PAGE } from '../sample.js';

export const encoding = defineRule({
  id: 'encoding',
  severity: 'warning',
  summary: 'Pages are saved as Unicode.',
  why: 'A legacy code page cannot be told from the bytes. Such a page is read as Windows-1252, and Obsidian garbles it.',
  async checkPage({ page, vault, report }) {
    if ((await vault.fileFacts(page.path)).encoding !== 'windows-1252') return;
    const lines = (await vault.text(page.path)).split('\n');
    const index = lines.findIndex((line) => /[^\0-\x7f]/.test(line));
    const at = { line: index + 1, column: (lines[index] ?? '').search(/[^\0-\x7f]/) + 1 };
    report({
      at,
      message: 'The page is not UTF-8, and was read as Windows-1252. Save it as UTF-8.',
    });
  },
  examples: {
    valid: [{ name: 'UTF-16', files: { [PAGE]: Buffer.from('\ufeffCaf\u00e9\n', 'utf16le') } }],
    invalid: [{ name: 'Latin-1', files: { [PAGE]: Buffer.from('Caf\u00e9\n', 'latin1') } }],
  },
});
