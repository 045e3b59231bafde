import { PROTECTED } from '../guarded.js';
import { protect } from '../protection.js';
import { defineRule } from '../rule.js';

const before = { 'templates/template-concept.md': 'A template.\n' };

export const protectedScaffolding = defineRule({
  id: 'HR-013',
  ...protect(PROTECTED.scaffolding),
  summary: '`.github/` and `templates/` are protected.',
  why: 'Workflows enforce the rules and templates shape every new page.',
  examples: {
    valid: [
      { name: 'a source about templates', before, files: { 'raw/templates/a.md': 'Text.\n' } },
    ],
    invalid: [
      { name: 'a new workflow', before, files: { '.github/workflows/extra.yml': 'name: extra\n' } },
      { name: 'a deleted template', before, files: { 'templates/template-concept.md': null } },
    ],
  },
});
