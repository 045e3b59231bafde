import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { Folder, newVault } from '../support/vault.js';

test.each([
  [['qeury', 'a'], /Did you mean `query`/],
  [['help', 'qeury'], /Did you mean `query`/],
  [['search', 'a'], /Did you mean `query`/],
  [['task', 'ad'], /Unknown command `ad`\. Did you mean `add`\? See `vault-tools help task`/],
  [['lint', '--fxi'], /Did you mean `--fix`\? See `vault-tools help lint`/],
  [['task', 'add'], /Missing required argument `TITLE`\. See `vault-tools help task add`/],
  [['query', 'a', '-n', '3'], /Unknown option `-n`/],
  [['setup', 'cluade'], /`AGENT` must be one of.*Did you mean `claude`/],
  [['lint', '--explain', 'HR-7'], /Did you mean `HR-007`/],
  [['task', 'plan', '.'], /is not a file/],
  [['init', '/proc/none/vault'], /cannot be made/],
  [['query', 'a', '--limit', 'few'], /`--limit` must be a whole number, 1 or more/],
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

test.skipIf(!existsSync('/dev/full'))('output that does not fit on the disk is a failure', () => {
  const folder = new Folder().writeAll({ 'a.md': 'A walrus.\n' });
  expect(
    folder.run('sh', ['-c', '"$0" "$1" read a > /dev/full', process.execPath, CLI_PATH]),
  ).toMatchObject({ status: 2, stderr: expect.stringContaining('no space left') });
});

test('a flag that takes one value is refused when it is given two', () => {
  const folder = new Folder().writeAll({ 'a.md': 'A walrus.\n' });
  expect(folder.json('read', 'a', '--lines', '1-1', '--lines', '2-2').error.message).toContain(
    '`--lines` takes one value',
  );
  expect(folder.cli('read', 'a', '--lines', '1-1', '--lines', '1-1').status).toBe(0);
});

test('a slip in a folder, a format or a key of a suite is named as it was typed', () => {
  const folder = new Folder().writeAll({
    'notes/zoo/a.md': 'A walrus.\n',
    's.yaml': 'Cases: [{ query: a }]',
  });
  folder.write('wide.yaml', Buffer.from('\xff\xfe\0\0a\0\0\0', 'latin1'));
  expect(
    [
      ['list', 'ntoes/zoo'],
      ['lint', '--format', 'xml'],
      ['eval', 's.yaml'],
      ['eval', 'wide.yaml'],
    ].map((words) => folder.json(...words).error.message),
  ).toEqual(
    ['Did you mean `notes/zoo`?', '`--format` must', 'has `Cases`', 'Save it as UTF-8'].map(
      (text) => expect.stringContaining(text),
    ),
  );
});

test('`npm start` finds no fault in this repository, and answers its question', () => {
  const root = new Folder();
  const own = readdirSync('.').filter((name) => !/^(\.git|node_modules|dist)$/.test(name));
  root.run('cp', ['-R', ...own.map((name) => resolve(name)), '.']);
  root.git('init', '-q');
  const { findings } = root.given().json('lint');
  expect(findings.filter(({ rule }) => rule !== 'SR-007' && rule !== 'SR-008')).toEqual([]);
  const { start } = JSON.parse(root.read('package.json')).scripts;
  expect(root.run('sh', ['-c', start.replaceAll('dist/cli.cjs', `'${CLI_PATH}'`)])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1. wiki/concepts/append-only-log.md'),
    stderr: expect.stringContaining('vault-tools init-hooks'),
  });
});

test('an empty answer says why: there is no vault, or a tag is misspelt', () => {
  const folder = new Folder().writeAll({ 'a.md': '---\ntags: [type/concept]\n---\n' });
  expect(folder.cli('task', 'list').stderr).toContain('is not a vault');
  expect(folder.cli('list', '--tag', 'type/concpt').stderr).toContain('`type/concept`');
});
