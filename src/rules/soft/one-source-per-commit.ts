import { isMedia, isSource } from '../../vault/layout.js';
import { defineRule } from '../rule.js';

export const oneSourcePerCommit = defineRule({
  id: 'SR-001',
  severity: 'warning',
  options: { max: 1 },
  summary: 'One source is ingested per commit.',
  why: 'A source that turns out to be wrong can then be reverted with all that came from it. Images and other media do not count.',
  async checkChange({ change, vault, options, report }) {
    if (change.unstaged) return;
    const added = change.files.filter(({ kind }) => kind === 'added').map(({ path }) => path);
    const sources = added.filter((path) => isSource(path) && !isMedia(path));
    const pages = await vault.pages(added.filter((path) => vault.isPage(path)));
    const summaries = pages.filter(({ type }) => type === 'source').map(({ path }) => path);
    const most = sources.length >= summaries.length ? sources : summaries;
    if (most.length <= options.max) return;
    const message = `This commit brings in ${most.length} sources. Commit each with its own pages, as \`vault-tools ingest\` does.`;
    report({ path: most[options.max], message });
  },
  examples: {
    valid: [
      {
        name: 'a source and its image',
        before: {},
        files: { 'raw/a.md': 'A.\n', 'raw/a.png': 'Image' },
      },
    ],
    invalid: [
      { name: 'two sources', before: {}, files: { 'raw/a.md': 'A.\n', 'raw/b.md': 'B.\n' } },
    ],
  },
});
