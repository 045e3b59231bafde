import { expect, test } from 'vitest';
import { LONG_LOG_BYTES } from '../../src/limits.js';
import { day, newVault } from '../support/vault.js';

const LOG = 'wiki/log.md';
const entry = (title) => `\n## [2026-01-05] edit | ${title} — é\n\n- By: Test\n`;
const filler = (count) => Array.from({ length: count }, (_, at) => entry(`Old ${at}`)).join('');
const LONG = Math.ceil(LONG_LOG_BYTES / 40);

const EDITS = {
  'a good entry': (text) => text + entry('New'),
  'a malformed entry': (text) => `${text}\n## yesterday\n`,
  'a new date and an entry': (text) =>
    `${text.replace(/updated: .*/, `updated: ${day(1)}`)}\n## later\n`,
  'a conflict marker': (text) => `${text}${'<'.repeat(7)} HEAD\n`,
  'a change in the middle': (text) => text.replace('Old 1 ', 'New 1 ') + entry('New'),
  'a changed title': (text) => text.replace('title: ', 'title: New ') + entry('New'),
  'a changed last line': (text) => `${text.trimEnd()} more\n`,
  'a lost end': (text) => text.slice(0, -10),
};

test.each([
  ['plain', (text) => text],
  [
    'CRLF, with old faults',
    (text) =>
      `${text}\n## old fault\n\n~~~\n## code\n~~~\n${entry('Last')}`.replaceAll('\n', '\r\n'),
  ],
  ['ending in an open fence', (text) => `${text}\n\`\`\`\n${entry('Last')}`],
])('a long log, %s, gets the verdicts of a short one', async (_, saved) => {
  const verdicts = [];
  for (const count of [3, LONG]) {
    const vault = await newVault();
    const before = saved(vault.read(LOG) + filler(count));
    vault.writeAll({ [LOG]: before }).given();
    const library = await vault.open();
    const own = [];
    for (const edit of Object.values(EDITS)) {
      vault.write(LOG, edit(before));
      vault.git('add', LOG);
      // What is on disk must not stand in for what is staged.
      if (own.length % 2)
        vault.write(LOG, before + entry('Unstaged, and longer than any of the edits above'));
      const { findings } = await library.lint({ staged: true });
      own.push(
        findings.map(({ rule, line, message }) => [
          rule,
          line > 400 ? line - (LONG - 3) * 4 : line,
          message,
        ]),
      );
    }
    verdicts.push(own);
  }
  expect(verdicts[0].flat().length).toBeGreaterThan(3);
  expect(verdicts[1]).toEqual(verdicts[0]);
});

test.each(['false', 'true'])(
  'a write adds to a long log and leaves the vault clean, with autocrlf=%s',
  async (autocrlf) => {
    const vault = await newVault();
    vault.git('config', 'core.autocrlf', autocrlf);
    const before = (vault.read(LOG) + filler(LONG)).replaceAll('\n', '\r\n');
    vault.writeAll({ [LOG]: before }).given();
    expect(vault.json('new', 'concept', 'Fresh').commit).toBe(vault.head());
    expect(vault.read(LOG).startsWith(before)).toBe(true);
    expect(vault.read(LOG).slice(before.length)).toMatch(
      /^\r\n## \[.*\] new \| Fresh\r\n\r\n(- .*\r\n)+$/,
    );
    expect(vault.git('rev-parse', `HEAD:${LOG}`)).toBe(vault.git('hash-object', LOG));
    expect([vault.dirty(), vault.json('lint', '--range', 'HEAD~1..HEAD').errors]).toEqual(['', 0]);
  },
);
