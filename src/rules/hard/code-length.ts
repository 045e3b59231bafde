import { isRegular } from '../../vault/snapshot.js';
import { isCode } from '../code-files.js';
import { defineRule } from '../rule.js';
import { linesOf } from '../sample.js';

export const codeLength = defineRule({
  id: 'HR-005',
  severity: 'error',
  options: { warn: 400, block: 600 },
  summary: 'Code files outside `raw/`: a warning above 400 lines, an error above 600.',
  why: 'A script that fits in one reading can be reviewed.',
  async checkFile({ path, vault, options, report }) {
    if (!isCode(path) || !isRegular(vault.files.get(path))) return;
    const { lines } = await vault.fileFacts(path);
    if (lines <= Math.min(options.warn, options.block)) return;
    const mild = lines <= options.block;
    report({
      at: { line: (mild ? options.warn : options.block) + 1, column: 1 },
      subject: mild ? 'warn' : 'block',
      message: `The file has ${lines} lines, and the limit is ${options.block}. Split it by job.`,
      mild,
    });
  },
  examples: {
    valid: [
      { name: '400 lines', files: { 'tools/sync.py': linesOf(400) } },
      {
        name: 'a long source, or a plugin',
        files: { 'raw/big.py': linesOf(700), '.obsidian/plugins/a/main.js': linesOf(700) },
      },
    ],
    invalid: [
      { name: '401 lines', files: { 'tools/sync.py': linesOf(401) } },
      { name: '601 lines', files: { 'tools/sync.py': linesOf(601) } },
    ],
  },
});
