import { describeLink } from '../../markdown/links.js';
import { fold } from '../../markdown/words.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

const twins = { 'wiki/entities/redis.md': 'A.\n', 'wiki/sources/redis.md': 'B.\n' };

export const ambiguousLink = defineRule({
  id: 'ambiguous-link',
  severity: 'warning',
  plainFolder: true,
  summary: 'A link names one file.',
  why: 'A link is resolved from the root, then from its own folder, then to the shortest path that ends in it. Where two are equally short, or a source hides a page of its name, the reader may get the wrong one.',
  async checkPage({ page, vault, report }) {
    for (const resolved of await vault.links.from(page.path)) {
      if (resolved.status !== 'ambiguous') continue;
      const { link, candidates } = resolved;
      const message = `${describeLink(link)} could be ${candidates.slice(0, 5).join(' or ')}. Write the full path.`;
      report({ at: link, subject: fold(link.target), message });
    }
  },
  examples: {
    valid: [
      { name: 'a folder in the link', files: { ...twins, ...withPage({}, '[[entities/redis]]') } },
      {
        name: 'a namesake in the same folder',
        files: { ...twins, 'wiki/concepts/redis.md': 'C.\n', ...withPage({}, '[[redis]]') },
      },
    ],
    invalid: [
      { name: 'two pages of one name', files: { ...twins, ...withPage({}, '[[redis]]') } },
      {
        name: 'a source and its page',
        files: { 'raw/a.md': 'A.\n', 'wiki/sources/a.md': 'B.\n', ...withPage({}, '[[a]]') },
      },
    ],
  },
});
