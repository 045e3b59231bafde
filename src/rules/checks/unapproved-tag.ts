import { fold } from '../../markdown/words.js';
import { TAXONOMY } from '../../vault/layout.js';
import { isWellFormed } from '../hard/tag-form.js';
import { respellTag } from '../property-fixes.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';
import { hasProperties } from '../scope.js';

export const unapprovedTag = defineRule({
  id: 'unapproved-tag',
  severity: 'warning',
  summary: 'Each tag in `tags` is in the taxonomy, spelt as it is there.',
  why: 'Two spellings of a tag split its pages in two.',
  checkPage({ page, vault, report }) {
    const { taxonomy } = vault.policy;
    for (const tag of hasProperties(vault, page) ? page.tags : []) {
      const approved = taxonomy.spelling(tag.name);
      if (approved === tag.name || !isWellFormed(tag.name)) continue;
      const advice =
        taxonomy.suggestion(tag.name) ||
        ` Choose another, or ask a person to add it to ${TAXONOMY}.`;
      const message = approved
        ? `The tag \`${tag.name}\` is spelt \`${approved}\` in the taxonomy. Write it that way.`
        : `The tag \`${tag.name}\` is not in the taxonomy.${advice}`;
      report({ at: tag.scalar, subject: fold(tag.name), message, fix: respellTag(taxonomy, tag) });
    }
  },
  examples: {
    valid: [{ name: 'an inline tag', files: withPage({}, 'Text. #our/own') }],
    invalid: [
      { name: 'a typing slip', files: withPage({ tags: '[domain/enginering]' }) },
      { name: 'capitals', files: withPage({ tags: '[Type/Concept]' }), fixed: withPage() },
    ],
  },
});
