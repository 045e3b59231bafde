import { inWiki, TAXONOMY } from '../../vault/layout.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';
import { hasProperties } from '../scope.js';

export const approvedTag = defineRule({
  id: 'HR-003',
  severity: 'error',
  summary: 'Every page in `wiki/` has at least one approved tag.',
  why: 'Tags from one shared list let a reader find every page on a subject.',
  checkPage({ page, vault, report }) {
    const { taxonomy } = vault.policy;
    if (!inWiki(page.path) || !hasProperties(vault, page)) return;
    if (page.tags.some(({ name }) => taxonomy.approves(name))) return;
    const own = taxonomy.spelling(`type/${page.type ?? ''}`);
    const example = own === undefined ? '' : `, such as \`${own}\``;
    const message = `The page has no approved tag. Add one from ${TAXONOMY} to \`tags\`${example}.`;
    report({ at: page.positionOf('tags'), message });
  },
  examples: {
    valid: [
      {
        name: 'an approved tag beside an unknown one',
        files: withPage({ tags: '[type/concept, our/own]' }),
      },
      { name: 'a tag written with #', files: withPage({ tags: '["#type/concept"]' }) },
    ],
    invalid: [
      { name: 'only an unknown tag', files: withPage({ tags: '[our/own]' }) },
      {
        name: 'an approved tag in the body alone',
        files: withPage({ tags: '[]' }, '#type/concept'),
      },
    ],
  },
});
