import { defineRule } from '../rule.js';

const TEXT =
  'Drain the node, wait for its pods to move, patch the kernel, reboot, and uncordon it.\n';
const beside = (other: string): Record<string, string> => ({
  'memory/notes/a.md': TEXT,
  'memory/notes/b.md': other,
});

export const duplicate = defineRule({
  id: 'duplicate',
  severity: 'warning',
  optIn: true,
  fullLintOnly: true,
  summary: 'No two pages say nearly the same.',
  why: 'One gets corrected, and the other goes on being read. `consolidate` proposes the merges.',
  async checkVault({ vault, report }) {
    const { overlapsIn } = await import('../../search/likeness/overlaps.js');
    for (const {
      paths: [path, other],
    } of (await overlapsIn(vault)).filter((one) => one.duplicate))
      report({
        path,
        subject: other,
        message: `${other} says nearly the same. Merge the two with \`vault-tools merge\`.`,
      });
  },
  examples: {
    valid: [
      {
        name: 'another subject',
        files: beside(
          'Invoices go out on the first working day, and reminders follow two weeks later.\n',
        ),
      },
    ],
    invalid: [{ name: 'a copy with one more sentence', files: beside(`${TEXT}Tell the team.\n`) }],
  },
});
