import fc from 'fast-check';
import { expect, test } from 'vitest';
import { composePage } from '../../src/markdown/compose.js';
import { readDate } from '../../src/markdown/dates.js';
import { parseFrontmatter } from '../../src/markdown/frontmatter.js';
import { applySplices } from '../../src/markdown/splice.js';
import { SEED } from '../support/vault.js';

const block = (yaml) => `---\n${yaml}\n---\nBody\n`;
const values = (text) =>
  Object.fromEntries(parseFrontmatter(text).properties.map(({ name, value }) => [name, value]));

test.each([
  ['a closing line at the very end', '---\ntitle: A\n---'],
  ['Windows line ends', '---\r\ntitle: A\r\n---\r\n'],
  ['old Mac line ends', '---\rtitle: A\r---\r'],
  ['spaces after the dashes', '--- \ntitle: A\n---  \n'],
])('%s reads as a clean block does', (_, text) => {
  expect(parseFrontmatter(text)).toEqual(parseFrontmatter('---\ntitle: A\n---\n'));
});

test('values stay as typed, and have a line and column', () => {
  const { properties } = parseFrontmatter(block('day: 2026-02-30\nversion:   1.10'));
  expect(properties.map(({ scalars: [{ text, line, column }] }) => [text, line, column])).toEqual([
    ['2026-02-30', 2, 6],
    ['1.10', 3, 12],
  ]);
});

test.each([
  ['title: Plan: phase two', 'title: "Plan: phase two"'],
  ['title: Plan: two # a comment', 'title: "Plan: two" # a comment'],
  ['title: Bug #12', 'title: "Bug #12"'],
  ['title: [WIP] Plan', 'title: "[WIP] Plan"'],
  ['title: "Say "hi" now"', 'title: "Say \\"hi\\" now"'],
  ['title: "Yes" or "no"', 'title: "\\"Yes\\" or \\"no\\""'],
  ['owner: @team', 'owner: "@team"'],
  ['related: [[a]]', 'related: "[[a]]"'],
  ['related: [[a]], [[b|c]]', 'related: ["[[a]]", "[[b|c]]"]'],
  ['related: [[[a]], [[b]]]', 'related: ["[[a]]", "[[b]]"]'],
  ['related:\n  - [[a]]\n  - "[[b]]"', 'related:\n  - "[[a]]"\n  - "[[b]]"'],
  ['tags:\n  - #a/b', 'tags:\n  - a/b'],
  ['tags: [#a/b, #c/d]', 'tags: [a/b, c/d]'],
  ['tags:\n  - a/b\n  -c/d', 'tags:\n  - a/b\n  - c/d'],
])('%j is reported, understood and mended', (wrong, right) => {
  const { problems } = parseFrontmatter(block(wrong));
  expect(
    applySplices(
      block(wrong),
      problems.map(({ fix }) => fix),
    ),
  ).toBe(block(right));
  expect(parseFrontmatter(block(right)).problems).toEqual([]);
  expect(values(block(wrong))).toEqual(values(block(right)));
});

test.each([
  'status: active #checked',
  'title: Plan # a comment',
  'matrix: [[1, 2], [3, 4]]',
  'notes: |\n  title: a: b\n  - [[x]]',
  'url: https://example.com/#part',
  '',
])('%j is left alone', (yaml) => {
  expect(parseFrontmatter(block(yaml)).problems).toEqual([]);
});

test.each([
  ['a: 1\na: 2', 3, /twice/],
  ['title: Plan: two\ntags: [a, b', 3, /not valid YAML/],
  ['title: "never closed', 2, /not valid YAML/],
  ['a:\n\t- b', 3, /tab/],
  ['title:A', 2, /space after the colon/],
  ['a: &a [*a]', 2, /aliases/],
  [`a: ${'['.repeat(5000)}`, 2, /more than 100 levels/],
  [
    [
      'a: &a [x, x]',
      ...'bcdefghij'
        .split('')
        .map((key, at) => `${key}: &${key} [${`*${'abcdefghi'[at]}, `.repeat(9)}]`),
    ].join('\n'),
    3,
    /aliases expand more than 100/,
  ],
])('a block that does not parse is one problem, with no fix: %#', (yaml, line, message) => {
  const { problems, understood } = parseFrontmatter(block(yaml));
  expect(problems).toEqual([
    { kind: 'syntax', line, column: expect.any(Number), message: expect.stringMatching(message) },
  ]);
  expect(understood).toBe(false);
  expect(parseFrontmatter(block(yaml)).problems).toEqual(problems);
});

test('frontmatter in JavaScript is never run', () => {
  const { problems } = parseFrontmatter('---js\n{ title: (globalThis.ran = true) }\n---\n');
  expect(problems[0].message).toMatch(/marked as js/);
  expect(globalThis).not.toHaveProperty('ran');
});

test('blank lines before the block are reported and removed', () => {
  const text = `\n \n${block('title: A')}`;
  expect(values(text)).toEqual({ title: 'A' });
  expect(applySplices(text, [parseFrontmatter(text).problems[0].fix])).toBe(block('title: A'));
});

test('a rule at the top of a page is not frontmatter', () => {
  expect(parseFrontmatter('---\n\nSome text.\n').present).toBe(false);
});

test('any string survives being written as a property', () => {
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string({ unit: 'grapheme' }),
        fc.string({ unit: 'binary-ascii' }),
        fc.constantFrom('no', '1e3', '\n---\n'),
      ),
      (text) => {
        const page = composePage({ title: text, other: text, list: [text] }, 'Body');
        expect(parseFrontmatter(page).problems).toEqual([]);
        expect(values(page)).toEqual({ title: text, other: text, list: [text] });
      },
    ),
    SEED,
  );
});

test.each([
  ['2026-03-01T09:30', { kind: 'valid', day: '2026-03-01' }],
  ['2026-03-01 09:30:00 +01:00', { kind: 'valid', day: '2026-03-01' }],
  ['March 1, 2026', { kind: 'misspelt', day: '2026-03-01' }],
  ['Sun, 1st Mar 2026', { kind: 'misspelt', day: '2026-03-01' }],
  ['2026/3/1', { kind: 'misspelt', day: '2026-03-01' }],
  ['2026年3月1日', { kind: 'misspelt', day: '2026-03-01' }],
  ['25.03.2026', { kind: 'misspelt', day: '2026-03-25' }],
  ['01/03/2026', { kind: 'ambiguous', days: ['2026-03-01', '2026-01-03'] }],
  ['2026-02-30', { kind: 'impossible' }],
  ['soon', { kind: 'unknown' }],
])('the date %s', (text, reading) => {
  expect(readDate(text)).toEqual(reading);
});
