import { fold } from '../../markdown/words.js';
import { TAXONOMY } from '../../vault/layout.js';
import { respellTag } from '../property-fixes.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';
import { hasProperties } from '../scope.js';

export function isWellFormed(tag: string): boolean {
  return /^[^\s/]+\/[^\s/]+$/.test(tag);
}

export const tagForm = defineRule({
  id: 'HR-009',
  severity: 'error',
  summary: 'Tags are `prefix/value`: one slash, no spaces.',
  why: 'One shape keeps the taxonomy flat, and each tag easy to guess. Tags listed under `tags` in the config are accepted as they are.',
  checkPage({ page, vault, report }) {
    const { taxonomy } = vault.policy;
    for (const tag of hasProperties(vault, page) ? page.tags : []) {
      if (isWellFormed(tag.name) || taxonomy.approves(tag.name)) continue;
      const advice = taxonomy.suggestion(tag.name) || ` Choose one from ${TAXONOMY}.`;
      const message = `The tag \`${tag.name}\` is not \`prefix/value\`, with one slash and no spaces.${advice}`;
      report({ at: tag.scalar, subject: fold(tag.name), message, fix: respellTag(taxonomy, tag) });
    }
  },
  examples: {
    valid: [
      {
        name: 'two tags in one string',
        files: withPage({ tags: 'type/concept, domain/engineering' }),
      },
      { name: 'a bare tag in the body', files: withPage({}, 'Text. #todo') },
    ],
    invalid: [
      { name: 'a bare tag', files: withPage({ tags: '[engineering]' }) },
      { name: 'a nested tag', files: withPage({ tags: '[domain/engineering/backend]' }) },
      {
        name: 'spaces around the slash',
        files: withPage({ tags: '[type / concept]' }),
        fixed: withPage(),
      },
    ],
  },
});
