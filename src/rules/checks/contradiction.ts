import { defineRule } from '../rule.js';

const says = (first: string, second: string): Record<string, string> => ({
  'memory/notes/a.md': `The gateway closes idle connections after ${first}.\n`,
  'memory/notes/b.md': `The gateway closes idle connections after ${second}.\n`,
});

export const contradiction = defineRule({
  id: 'contradiction',
  severity: 'warning',
  optIn: true,
  fullLintOnly: true,
  summary: 'No two statements say the same but for a negation, number or date.',
  why: 'An agent believes whichever it reads first. These are the candidates that `conflicts` grades high.',
  async checkVault({ vault, report }) {
    const { conflictsIn } = await import('../../search/likeness/conflicts.js');
    for (const { id, grade, kind, a, b, dismissed } of await conflictsIn(vault)) {
      const message = `This differs by a ${kind} from ${b.path}:${b.line}. Mend one, or run \`vault-tools conflicts --dismiss ${id} --reason WHY\`.`;
      if (grade === 'high' && !dismissed)
        report({ path: a.path, at: { line: a.line, column: 1 }, subject: id, message });
    }
  },
  examples: {
    valid: [{ name: 'one time in two units', files: says('2 minutes', '120 seconds') }],
    invalid: [{ name: 'two times', files: says('2 minutes', '45 seconds') }],
  },
});
