import { linkTo } from '../../markdown/escape.js';
import { INDEX, inWiki, isLog } from '../../vault/layout.js';
import { defineRule } from '../rule.js';
import { samplePage, withPage } from '../sample.js';

export const listedInIndex = defineRule({
  id: 'HR-008',
  severity: 'error',
  summary: 'Every wiki page is the target of a real link in `wiki/index.md` or a sub-index.',
  why: 'Agents start from the index, so a page that is not in it is not found. A sub-index is a page of type `index` that the index leads to.',
  async checkPage({ page, vault, report }) {
    const { path } = page;
    if (!inWiki(path) || path === INDEX || isLog(path)) return;
    if (await vault.links.isListed(path)) return;
    const message = `The page is not in the index. Add \`- ${linkTo(path, page.title)} — summary\` to ${INDEX}, or run \`vault-tools index-update\`.`;
    report({ message, fix: 'list-in-index' });
  },
  examples: {
    valid: [
      { name: 'a short wikilink', files: { ...withPage(), [INDEX]: '- [[cache]]\n' } },
      {
        name: 'an entry in a sub-index',
        files: {
          ...withPage(),
          [INDEX]: '- [[index-concepts]]\n',
          'wiki/index-concepts.md': samplePage({ type: 'index' }, '- [[cache]]'),
        },
      },
    ],
    invalid: [
      {
        name: 'a name that only ends another entry',
        files: { ...withPage(), [INDEX]: '- [[page-cache]]\n' },
      },
      { name: 'an entry in a comment', files: { ...withPage(), [INDEX]: '<!-- [[cache]] -->\n' } },
    ],
  },
});
