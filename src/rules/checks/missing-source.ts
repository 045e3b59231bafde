import { fold } from '../../markdown/words.js';
import { citationsOf } from '../../vault/citations.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';
import { isTyped } from '../scope.js';

const source = { 'raw/retro.md': 'Retro.\n' };

export const missingSource = defineRule({
  id: 'missing-source',
  severity: 'warning',
  summary: 'Each file named in `sources` exists.',
  why: 'A citation that leads nowhere cannot be checked. URLs and references in words are taken on trust.',
  async checkPage({ page, vault, report }) {
    for (const { scalar, target, path } of isTyped(vault, page)
      ? await citationsOf(vault, page)
      : []) {
      if (target === undefined || path !== undefined) continue;
      const guess = await vault.links.nearest(target);
      const advice =
        guess && guess !== page.path
          ? `Did you mean ${guess}?`
          : 'Add it to raw/, or mend the name.';
      report({
        at: scalar,
        subject: fold(target),
        message: `The source ${target} does not exist. ${advice}`,
      });
    }
  },
  examples: {
    valid: [
      {
        name: 'a link, a path and a URL',
        files: {
          ...source,
          ...withPage({ sources: '["[[raw/retro.md]]", raw/retro.md, "https://example.com"]' }),
        },
      },
    ],
    invalid: [
      {
        name: 'a link to a missing file',
        files: { ...source, ...withPage({ sources: '"[[raw/retro2.md]]"' }) },
      },
      { name: 'a plain path to a missing file', files: withPage({ sources: 'raw/plan.pdf' }) },
    ],
  },
});
