import { plural } from '../../markdown/words.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

const others = { 'memory/a.md': 'A.\n', 'memory/b.md': 'B.\n', 'memory/c.md': 'C.\n' };

export const enoughLinks = defineRule({
  id: 'SR-003',
  severity: 'warning',
  options: { min: 3 },
  summary: 'A wiki page links to at least 3 other pages.',
  why: 'Readers and agents get from one page to the next by links. Each existing page counts once; sources do not count.',
  async checkPage({ page, vault, options, report }) {
    if (!page.article || page.retired) return;
    const targets = new Set<string>();
    for (const { path } of await vault.links.from(page.path)) {
      if (path && path !== page.path && vault.isPage(path)) targets.add(path);
      if (targets.size >= options.min) break;
    }
    if (targets.size >= options.min) return;
    const message = `The page links to ${plural(targets.size, 'other page')}; aim at ${options.min} or more. \`vault-tools query\` finds related ones.`;
    report({ message });
  },
  examples: {
    valid: [
      {
        name: 'links in the body and in a property',
        files: { ...others, ...withPage({ related: '"[[c]]"' }, '[[a]] [[b]]') },
      },
    ],
    invalid: [
      {
        name: 'one page three times',
        files: { ...others, ...withPage({}, '[[a]] [[a]] [[a]] [[cache]]') },
      },
    ],
  },
});
