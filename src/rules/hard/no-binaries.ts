import { inWikiOrMemory } from '../../vault/layout.js';
import { isRegular } from '../../vault/snapshot.js';
import { defineRule } from '../rule.js';
import { PAGE } from '../sample.js';

const IMAGE = Buffer.from('\x89PNG\r\n\x1a\n\0\0', 'latin1');

export const noBinaries = defineRule({
  id: 'HR-010',
  severity: 'error',
  summary: 'No binary files, judged by content, in `wiki/` or `memory/`.',
  why: 'What is there must be readable in a diff. Binaries belong in `raw/`.',
  async checkFile({ path, vault, report }) {
    if (!inWikiOrMemory(path) || !isRegular(vault.files.get(path))) return;
    if ((await vault.fileFacts(path)).binary) {
      report({
        message:
          'This file is binary. Move it to raw/, and link to it from the page. If it is text, save it as UTF-8.',
      });
    }
  },
  examples: {
    valid: [
      { name: 'an image in raw/', files: { 'raw/chart.png': IMAGE } },
      {
        name: 'a page saved as UTF-16',
        files: { [PAGE]: Buffer.from('\ufeffText.\n', 'utf16le') },
      },
    ],
    invalid: [
      { name: 'an image in wiki/', files: { 'wiki/chart.png': IMAGE } },
      { name: 'an image named like a page', files: { 'memory/notes/chart.md': IMAGE } },
    ],
  },
});
