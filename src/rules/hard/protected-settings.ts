import { PROTECTED } from '../guarded.js';
import { protect } from '../protection.js';
import { defineRule } from '../rule.js';

export const protectedSettings = defineRule({
  id: 'HR-011',
  ...protect(PROTECTED.settings),
  summary: '`.vault/` is protected.',
  why: 'It holds the rules. Whoever is held to them must not be able to change them unnoticed.',
  examples: {
    valid: [
      { name: 'a folder with a similar name', before: {}, files: { '.vaults/a.txt': 'Text.\n' } },
    ],
    invalid: [
      {
        name: 'an edited taxonomy',
        before: {},
        files: { '.vault/rules/tags.md': '- `custom/mine`\n' },
      },
    ],
  },
});
