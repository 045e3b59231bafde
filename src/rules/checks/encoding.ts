import { doubtAbout, STRAY_BYTE } from '../../markdown/encoding.js';
import { defineRule } from '../rule.js';
import { PAGE } from '../sample.js';

export const encoding = defineRule({
  id: 'encoding',
  severity: 'warning',
  summary: 'Pages are saved as Unicode.',
  why: 'A legacy code page cannot be told from the bytes. Such a page is read as Windows-1252, and Obsidian garbles it.',
  async checkPage({ page, vault, report }) {
    const saved = (await vault.fileFacts(page.path)).encoding;
    const message = doubtAbout('The page', saved);
    if (message === undefined) return;
    const odd = saved === 'damaged-utf-8' ? STRAY_BYTE : /[^\0-\x7f]/;
    const lines = (await vault.text(page.path)).split('\n');
    const index = lines.findIndex((line) => odd.test(line));
    report({ at: { line: index + 1, column: (lines[index] ?? '').search(odd) + 1 }, message });
  },
  examples: {
    valid: [{ name: 'UTF-16', files: { [PAGE]: Buffer.from('\ufeffCaf\u00e9\n', 'utf16le') } }],
    invalid: [
      { name: 'Latin-1', files: { [PAGE]: Buffer.from('Caf\u00e9\n', 'latin1') } },
      {
        name: 'a stray byte',
        files: { [PAGE]: Buffer.from('\xc3\xa9t\xc3\xa9 \x92\n', 'latin1') },
      },
    ],
  },
});
