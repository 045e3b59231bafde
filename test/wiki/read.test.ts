import { symlinkSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { newVault, outside, page } from '../support/vault.js';

const PATH = 'wiki/concepts/cache.md';
const TEXT = page(
  'Page Cache',
  { aliases: '[Buffer]' },
  '## Reads\n\n### Notes\n\nOne.\n\n## Writes\n\n### Notes\n\nTwo.',
);
let vault, library;

beforeAll(async () => {
  vault = await newVault();
  vault.writeAll({
    [PATH]: TEXT,
    'raw/cache.md': 'A source.\n',
    'wiki/a/twin.md': 'A.\n',
    'memory/twin.md': 'B.\n',
  });
  vault.write('raw/long.txt', `${'x'.repeat(99)}\n`.repeat(3000));
  symlinkSync(outside('secret.md', 'Secret.'), vault.path('wiki/link.md'));
  library = await vault.open();
});

test.each([
  PATH,
  'cache',
  'concepts/cache',
  'page cache',
  'Buffer',
  '[[wiki/concepts/cache.md|text]]',
  'wiki\\concepts\\cache.md',
])('%s names the page', async (ref) => {
  expect(await library.read({ ref })).toMatchObject({
    path: PATH,
    content: TEXT,
    hash: vault.git('hash-object', PATH),
  });
});

test('a section, lines or the outline can be read alone', async () => {
  expect(await library.read({ ref: PATH, section: 'writes#notes' })).toMatchObject({
    content: '### Notes\n\nTwo.\n',
    line: 21,
    endLine: 23,
  });
  expect((await library.read({ ref: PATH, lines: '2-3' })).content).toBe(
    'title: "Page Cache"\ntype: concept\n',
  );
  expect((await library.read({ ref: PATH, outline: true })).outline[1]).toEqual({
    level: 2,
    heading: 'Reads',
    line: 13,
    endLine: 18,
  });
});

test('a long file is cut, with the way to the rest', async () => {
  expect(await library.read({ ref: 'raw/long.txt' })).toMatchObject({
    endLine: 1000,
    next: '1001-3000',
    notices: [expect.stringContaining('--lines 1001-3000')],
  });
});

test.each([
  [
    { ref: 'twin' },
    'ambiguous',
    /memory\/twin\.md or wiki\/a\/twin\.md|wiki\/a\/twin\.md or memory\/twin\.md/,
  ],
  [{ ref: 'page cahce' }, 'not_found', /Did you mean wiki\/concepts\/cache\.md/],
  [{ ref: PATH, section: 'Notes' }, 'ambiguous', /Reads#Notes.*Writes#Notes/],
  [{ ref: PATH, section: 'Write' }, 'not_found', /Did you mean `Writes`/],
  [{ ref: PATH, lines: '9-2' }, 'invalid_input', /range/],
  [{ ref: '../secret.md' }, 'outside_vault', /outside/],
  [{ ref: '.git/config' }, 'outside_vault', /outside/],
  [{ ref: 'wiki/link.md' }, 'outside_vault', /symbolic link/],
])('%j is %s', async (input, code, message) => {
  await expect(library.read(input)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});
