import { mkdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Folder, newVault } from '../support/vault.js';

const BAD = { 'wiki/bad.md': 'No frontmatter.\n' };
const GOOD = { 'memory/notes/good.md': 'A note.\n' };
const refusal = { status: 1, output: expect.stringContaining('HR-002') };

test.each([
  ['a shell script that ends in exit', '#!/bin/sh\nbasename "$0" > .git/ran\nexit 0\n'],
  [
    'a Node script',
    "#!/usr/bin/env node\nimport('node:fs').then((fs) => fs.writeFileSync('.git/ran', 'pre-commit\\n'));\n",
  ],
])("another tool's hook still runs: %s", async (_, script) => {
  const vault = (await newVault()).clone();
  vault.write('.git/hooks/pre-commit', script);
  vault.cli('init-hooks');
  expect(vault.json('init-hooks').results.map(({ action }) => action)).toEqual(
    Array(3).fill('unchanged'),
  );
  expect(vault.writeAll(GOOD).commit()).toMatchObject({ status: 0 });
  expect(vault.read('.git/ran')).toBe('pre-commit\n');
  expect(vault.writeAll(BAD).commit()).toMatchObject(refusal);
});

test('hooks work in a linked worktree', async () => {
  const vault = await newVault();
  const linked = new Folder();
  vault.git('worktree', 'add', '-q', linked.root);
  linked.write('raw/a.md', 'A source.\n');
  expect([linked.json('ingest').commit, linked.json('doctor').ok]).toEqual([linked.head(), true]);
  expect(linked.writeAll(BAD).commit()).toMatchObject(refusal);
});

test('hooks install under core.hooksPath, and a shared folder runs nothing in other clones', async () => {
  const origin = await newVault();
  const [vault, stranger, hooks] = [origin.clone(), origin.clone(), new Folder()];
  for (const clone of [vault, stranger]) clone.git('config', 'core.hooksPath', hooks.root);
  vault.cli('init-hooks');
  expect(vault.writeAll(BAD).commit()).toMatchObject(refusal);
  expect(stranger.writeAll(BAD).commit().status).toBe(0);
});

test('a hook that just says `lint` judges the staged tree', async () => {
  const vault = await newVault();
  vault.write('.git/hooks/pre-commit', '#!/bin/sh\nexec bash .vault/scripts/vault-tools.sh lint\n');
  vault.writeAll(GOOD).git('add', '-A');
  expect(vault.writeAll(BAD).commitStaged().status).toBe(0);
  vault.append('AGENTS.md', 'More.\n');
  expect(vault.commitStaged(['-a']).output).toContain('error HR-012');
});

test('the launcher finds Node with a short PATH, and says how to mend it when it cannot', async () => {
  const vault = await newVault();
  const bin = new Folder();
  mkdirSync(bin.path('bin'));
  for (const name of ['git', 'bash'])
    symlinkSync(bin.run('sh', ['-c', `command -v ${name}`]).stdout.trim(), bin.path(`bin/${name}`));
  bin.write('bin/node', '#!/bin/sh\necho v12.0.0\n');
  const env = { PATH: bin.path('bin'), HOME: bin.root, NVM_DIR: bin.root };
  vault.writeAll(BAD).git('add', '-A');
  expect(vault.commitStaged([], env)).toMatchObject(refusal);

  vault.git('config', 'vault-tools.node', '/gone/node');
  vault.replace(
    '.vault/scripts/vault-tools.sh',
    /\/(opt\/homebrew|usr\/local|usr)\/bin\/node/g,
    '/gone/node',
  );
  expect(vault.commitStaged([], env)).toMatchObject({
    status: 1,
    output: expect.stringMatching(/Node 20 or later was not found[^]*init-hooks/),
  });
  mkdirSync(bin.path('.volta/bin'), { recursive: true });
  symlinkSync(process.execPath, bin.path('.volta/bin/node'));
  expect(vault.commitStaged([], env)).toMatchObject(refusal);
});

test('the launcher acts on its own vault from anywhere, with paths relative to the caller', async () => {
  const vault = await newVault();
  const elsewhere = new Folder().writeAll({ 'a.md': '# Alpha\n' });
  expect(
    elsewhere.run('bash', [vault.path('.vault/scripts/vault-tools.sh'), 'ingest', 'a.md']).status,
  ).toBe(0);
  expect(vault.exists('wiki/sources/alpha.md')).toBe(true);
});
