import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeFile } from '../../src/store/merge-file.js';
import { SEED } from '../support/vault.js';

async function merged(path, base, ours, theirs) {
  const { bytes, conflict } = await mergeFile(path, {
    base: Buffer.from(base),
    ours: Buffer.from(ours),
    theirs: Buffer.from(theirs),
  });
  expect(bytes.includes('<<<<<<<')).toBe(conflict);
  return conflict ? 'conflict' : bytes.toString();
}

const page = (yaml, body = 'Text.\n') => `---\n${yaml}\n---\n${body}`;

test.each([
  ['neighbouring keys', 'a: 1\nb: 1', 'a: 2 # ours\nb: 1', 'a: 1\nb: 2', 'a: 2 # ours\nb: 2'],
  ['one key added at two places', 'a: 1', 'c: 3\na: 1', 'a: 1\nc: 3', 'c: 3\na: 1'],
  ['a key removed', 'a: 1\nb: 1', 'b: 1', 'a: 1\nb: 2', 'b: 2'],
  [
    'the later date',
    'updated: 2026-01-01',
    'updated: 2026-03-01',
    'updated: "2026-03-02"',
    'updated: "2026-03-02"',
  ],
  [
    'block lists as sets',
    'tags:\n  - a\n  - b',
    'tags:\n  - b\n  - c',
    'tags: [a, b, "[[d]]"] # why',
    'tags:\n  - b\n  - c\n  - "[[d]]"\n# why',
  ],
  ['flow lists as sets', 'see: [a]', 'see: [a, b]', 'see: [a, c, b]', 'see: [a, c, b]'],
  ['a list that both began', 'a: 1', 'a: 1\ntags: x', 'a: 1\ntags: y', 'a: 1\ntags: [x, y]'],
])('frontmatter merges by key: %s', async (_, base, ours, theirs, expected) => {
  expect(await merged('wiki/a.md', page(base), page(ours), page(theirs))).toBe(page(expected));
});

test.each([
  ['one key set two ways', page('status: draft'), page('status: active'), page('status: archived')],
  ['a key changed and removed', page('a: 1\nb: 1'), page('b: 1'), page('a: 2\nb: 1')],
  ['one line written two ways', page('a: 1'), page('a: 1', 'Ours.\n'), page('a: 1', 'Theirs.\n')],
  ['two new pages under one name', '', page('a: 1', 'Ours.\n'), page('a: 1', 'Theirs.\n')],
])('a real conflict stays one: %s', async (_, base, ours, theirs) => {
  expect(await merged('wiki/a.md', base, ours, theirs)).toBe('conflict');
});

test('our line ends and byte-order mark are kept', async () => {
  const windows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  expect(await merged('wiki/a.md', page('a: 1'), windows(page('a: 2')), page('a: 1\nb: 1'))).toBe(
    windows(page('a: 2\nb: 1')),
  );
});

test('the index merges by entry, each under its own heading', async () => {
  const index = (sources, concepts, more = '') =>
    `# Index\n\n## Sources\n${sources}\n## Concepts\n\n${concepts}${more}`;
  const base = index('', '- [[a]] — one\n- [[b]]\n');
  const ours = index('\n- [[s1]]\n', '- [[a]] — one\n- [[same]]\n', '\n## Reports\n\n- [[r]]\n');
  const theirs = index('\n- [[s2]]\n', '- [[same]]\n- [[a]] — first\n- [[b]]\n- [[c]]\n');
  expect(await merged('wiki/index.md', base, ours, theirs)).toBe(
    index(
      '\n- [[s1]]\n- [[s2]]\n',
      '- [[a]] — first\n- [[same]]\n- [[c]]\n',
      '\n## Reports\n\n- [[r]]\n',
    ),
  );
  expect(
    await merged('wiki/index.md', base, base.replace('one', 'uno'), base.replace('one', 'eins')),
  ).toBe('conflict');
  expect(await merged('wiki/index.md', 'Old.\n', 'Ours.\n', 'Theirs.\n')).toBe('conflict');
});

test('a log keeps our text as its start, and every entry of both sides whole', async () => {
  const entry = (name) => `\n## [2026-03-01] edit | ${name}\n\n- By: agent\n`;
  const names = (side) =>
    fc
      .array(fc.nat(99), { maxLength: 4 })
      .map((numbers) => numbers.map((number, at) => entry(`${side} ${number} ${at}`)));
  await fc.assert(
    fc.asyncProperty(
      names('base'),
      names('ours'),
      names('theirs'),
      fc.boolean(),
      async (common, own, other, reordered) => {
        const head = page('title: Log', '\n# Log\n');
        const ours = head + (reordered ? [...own, ...common] : [...common, ...own]).join('');
        expect(
          await merged(
            'wiki/log.md',
            head + common.join(''),
            ours,
            head + [...common, ...other].join(''),
          ),
        ).toBe(ours + other.join(''));
      },
    ),
    SEED,
  );
  expect(await merged('memory/logs/day.md', 'a\n', 'a\nb\n', 'a\nb\nc\n')).toBe('a\nb\nb\nc\n');
});

test("an entry's path, title and summary merge separately", async () => {
  const base = '- [[wiki/p.md|P]]\n';
  expect(
    await merged('wiki/index.md', base, '- [[wiki/q.md|P]]\n', '- [[wiki/p.md|P]] — S\n'),
  ).toBe('- [[wiki/q.md|P]] — S\n');
  expect(
    await merged('wiki/index.md', base, '- [[wiki/p.md|T]]\n', '- [[wiki/p.md|P]] — S\n'),
  ).toBe('- [[wiki/p.md|T]] — S\n');
});
