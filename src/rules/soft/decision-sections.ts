import { anchorKey } from '../../markdown/links.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';
import { isTyped } from '../scope.js';

const decision = { type: 'decision' };

export const decisionSections = defineRule({
  id: 'SR-006',
  severity: 'warning',
  options: { sections: ['Context', 'Decision', 'Consequences'] },
  summary: 'A decision has the sections Context, Decision and Consequences.',
  why: 'A later reader needs to know what forced the choice and what it cost.',
  checkPage({ page, vault, options, report }) {
    if (page.type !== 'decision' || !isTyped(vault, page)) return;
    // A title such as "Decision: use Redis" is not the Decision section.
    const headings = page.facts.headings.filter(({ level, text }) => level > 1 || !/\s/.test(text));
    const keys = headings.map(({ text }) => anchorKey(text).replace(/^\d+/, ''));
    for (const section of options.sections) {
      if (keys.some((key) => key.startsWith(anchorKey(section)))) continue;
      report({
        subject: section,
        message: `The decision has no ${section} section. Add \`## ${section}\`.`,
      });
    }
  },
  examples: {
    valid: [
      {
        name: 'numbered sections',
        files: withPage(decision, '## 1. Context\n\n## 2. Decision\n\n## 3. Consequences'),
      },
    ],
    invalid: [
      { name: 'no consequences', files: withPage(decision, '## Context\n\n## Decision') },
      {
        name: 'the word in the title alone',
        files: withPage(decision, '# Decision: cache\n\n## Context\n\n## Consequences'),
      },
    ],
  },
});
