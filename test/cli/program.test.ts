import { expect, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { Folder, newVault } from '../support/vault.js';

test.each([
  [['qeury', 'a'], /Did you mean query/],
  [['lint', '--fxi'], /Did you mean --fix/],
  [['query'], /missing required argument/],
  [['query', 'a', '--limit', 'few'], /`limit` must be a whole number, 1 or more/],
  [['lint', '--staged', '--fix'], /Leave out --staged/],
  [['-C', 'absent', 'lint'], /There is no folder/],
  [['ingest'], /is not a vault.*vault-tools init/],
])('%j is a wrong call: status 2, one JSON object, no stack trace', (args, message) => {
  const folder = new Folder();
  expect(folder.cli(...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  const { status, stdout, stderr } = folder.cli(...args, '--json');
  expect([status, stderr, JSON.parse(stdout)]).toEqual([
    2,
    '',
    { error: { code: expect.any(String), message: expect.stringMatching(message) } },
  ]);
});

test('-C and --json go before or after the command, and the library returns the same', async () => {
  const vault = (await newVault()).writeAll({ 'memory/a.md': '[[b]]\n' });
  const expected = await (await vault.open()).lint();
  expect(expected.warnings).toBe(1);
  expect(JSON.parse(new Folder().cli('--json', '-C', vault.root, 'lint').stdout)).toEqual(expected);
  expect(new Folder().json('lint', '-C', vault.path('wiki'))).toEqual(expected);
});

test('the library checks its input', async () => {
  const library = await new Folder().open();
  await expect(library.query({ text: 'a', limti: 3 })).rejects.toThrow('Did you mean `limit`');
  await expect(library.query({})).rejects.toMatchObject({
    name: 'VaultError',
    code: 'invalid_input',
  });
});

test("a page's escape sequences never reach the terminal, and a closed pipe is quiet", () => {
  const folder = new Folder().writeAll({
    'a.md': `A walrus \x1b[2J\x07 here.\n${'More text.\n'.repeat(8000)}`,
  });
  expect(folder.cli('query', 'walrus').stdout).toContain('A walrus \ufffd[2J\ufffd here.');
  expect(
    folder.run('sh', ['-c', '"$0" "$1" read a | head -c 1', process.execPath, CLI_PATH]).output,
  ).toBe('A');
});

test('the root of this repository is a vault without errors, which answers its own question', () => {
  const root = new Folder();
  for (const name of ['.vault', 'wiki', 'memory', 'raw', 'templates'])
    root.run('cp', ['-R', `${process.cwd()}/${name}`, name]);
  const { findings } = root.json('lint');
  expect(findings.filter(({ rule }) => rule !== 'SR-007' && rule !== 'SR-008')).toEqual([]);
  expect(root.json('query', 'why is the log append-only?').results[0].path).toBe(
    'wiki/concepts/append-only-log.md',
  );
});
