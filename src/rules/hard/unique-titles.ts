import { nameKey } from '../../markdown/words.js';
import { inWiki } from '../../vault/layout.js';
import { defineRule } from '../rule.js';
import { OTHER, samplePage, withPage } from '../sample.js';

export const uniqueTitles = defineRule({
  id: 'HR-006',
  severity: 'error',
  summary: 'Titles in `wiki/` are unique, ignoring letter case and Unicode normal form.',
  why: 'Agents and people find a page by its title.',
  async checkPage({ page, vault, report }) {
    const title = page.text('title');
    if (!inWiki(page.path) || title === undefined) return;
    const titled = (await vault.names()).titled(title);
    const twin = titled.find((path) => path !== page.path && inWiki(path));
    if (twin === undefined) return;
    const message = `The title "${title}" is taken by ${twin}. Rename one, or merge them.`;
    report({ at: page.positionOf('title'), subject: nameKey(title), message });
  },
  examples: {
    valid: [
      {
        name: 'the same title in memory/',
        files: { ...withPage(), 'memory/notes/cache.md': samplePage() },
      },
    ],
    invalid: [
      {
        name: 'a title in another letter case',
        files: { ...withPage(), [OTHER]: samplePage({ title: 'CACHE' }) },
      },
      {
        name: 'an accent composed in one title and not in the other',
        files: {
          ...withPage({ title: 'Caf\u00e9' }),
          [OTHER]: samplePage({ title: 'Cafe\u0301' }),
        },
      },
    ],
  },
});
