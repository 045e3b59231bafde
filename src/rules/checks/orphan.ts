import { mapInBatches } from '../../collections.js';
import { INDEX, LOG } from '../../vault/layout.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

export const orphan = defineRule({
  id: 'orphan',
  severity: 'warning',
  fullLintOnly: true,
  summary: 'Some other page links to each wiki page.',
  why: 'A page that only the index and the log know of is not part of what the vault knows. Archived and deprecated pages are exempt.',
  async checkVault({ vault, report }) {
    const cited = await vault.links.cited();
    await mapInBatches(
      vault.pagePaths.filter((path) => !cited.has(path)),
      async (path) => {
        const { article, retired, facts } = await vault.page(path);
        if (!article || retired || facts.unreadable !== undefined) return;
        report({
          path,
          message: 'No other page links here. Link to it from a page on a related subject.',
        });
      },
    );
  },
  examples: {
    valid: [
      { name: 'a link from a note', files: { ...withPage(), 'memory/notes/a.md': '[[cache]]\n' } },
    ],
    invalid: [
      {
        name: 'links from the index, the log and itself',
        files: { ...withPage({}, '[[cache]]'), [INDEX]: '[[cache]]\n', [LOG]: '[[cache]]\n' },
      },
    ],
  },
});
