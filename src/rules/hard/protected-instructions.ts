import { PROTECTED } from '../guarded.js';
import { protect } from '../protection.js';
import { defineRule } from '../rule.js';

const before = { 'AGENTS.md': 'Instructions.\n' };

export const protectedInstructions = defineRule({
  id: 'HR-012',
  ...protect(PROTECTED.instructions),
  summary: '`CLAUDE.md`, `AGENTS.md` and `CODEX.md` are protected.',
  why: 'Every agent obeys them, so one agent must not rewrite them for the next.',
  examples: {
    valid: [
      { name: 'a page about agents', before, files: { 'wiki/concepts/agents.md': 'Text.\n' } },
    ],
    invalid: [
      { name: 'edited instructions', before, files: { 'AGENTS.md': 'Other instructions.\n' } },
      {
        name: 'instructions moved away',
        before,
        files: { 'AGENTS.md': null, 'old.md': 'Instructions.\n' },
      },
    ],
  },
});
