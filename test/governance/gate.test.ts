import { beforeAll, expect, test } from 'vitest';
import { initVault } from '../../src/index.js';
import { Folder } from '../support/vault.js';

const PROTECTED = ['--trailer', 'Vault-Override: protected'];
let keys, origin;

beforeAll(async () => {
  [keys, origin] = [new Folder(), new Folder()];
  for (const name of ['keeper', 'other'])
    keys.run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', name]);
  await initVault(origin.root, { maintainer: ['keeper', 'Test', keys.read('keeper.pub').trim()] });
});

function gated() {
  const server = new Folder();
  server.git('init', '-q', '--bare');
  server.write('hooks/pre-receive', '#!/bin/sh\ncat >> seen\n');
  expect(server.json('init-hooks', '--server').results).toMatchObject([{ action: 'joined' }]);
  const vault = origin.copy();
  const push = (env = {}, ...args) =>
    vault.run('git', ['push', server.root, ...(args.length > 0 ? args : ['main'])], { env });
  expect(push()).toMatchObject({ status: 0 });
  return { server, vault, push };
}

const refused = (text) => ({ status: 1, output: expect.stringContaining(text) });

test('a commit that breaks a rule is refused on any ref, even if a later one mends it', () => {
  const { server, vault, push } = gated();
  vault.writeAll({ 'wiki/bad.md': 'Bad.\n' }).given().remove('wiki/bad.md');
  vault.given();
  for (const ref of ['main', 'HEAD:refs/heads/side', 'HEAD:refs/tags/v1'])
    expect(push({}, ref)).toMatchObject(refused('HR-002'));
  vault.git('reset', '-q', '--hard', 'HEAD~2');
  vault.cli('new', 'concept', 'Good');
  expect(push().status).toBe(0);
  expect(server.read('seen')).toContain(vault.head());
});

test('the history of the main branch is never rewritten or deleted, but that of another may be', () => {
  const { vault, push } = gated();
  vault.cli('new', 'note', 'One');
  push({}, 'main', 'main:side');
  vault.git('reset', '-q', '--hard', 'HEAD^');
  expect(push({ GL_USERNAME: 'keeper' }, '+main')).toMatchObject(refused('never rewritten'));
  expect(push({}, ':main')).toMatchObject(refused('never rewritten'));
  expect(push({}, '+main:side').status).toBe(0);
});

test("an override counts with the host's word for a maintainer, and not with an author line", () => {
  const { vault, push } = gated();
  vault.append('AGENTS.md', 'More.\n');
  vault.given(...PROTECTED, '--author', 'keeper <keeper@example.com>');
  for (const env of [{}, { GL_USERNAME: 'other' }, { VAULT_ALLOW_PROTECTED: '1' }])
    expect(push(env)).toMatchObject(refused('override does not count'));
  expect(push({ GL_USERNAME: 'keeper' }).status).toBe(0);
});

test("an override counts with a maintainer's signature, and with no other", () => {
  const { vault, push } = gated();
  vault.git('config', 'gpg.format', 'ssh');
  vault.append('AGENTS.md', 'More.\n');
  vault.given(...PROTECTED, `-S${keys.path('other')}`);
  expect(push()).toMatchObject(refused('override does not count'));
  vault.git('commit', '-qn', '--amend', '--no-edit', `-S${keys.path('keeper')}`);
  expect([vault.json('lint', '--range', 'HEAD^..').errors, push().status]).toEqual([0, 0]);
});

test("the tool's own commits are signed when the user's are", async () => {
  const vault = origin.copy();
  for (const [name, value] of Object.entries({
    'gpg.format': 'ssh',
    'commit.gpgsign': 'true',
    'user.signingkey': keys.path('keeper'),
  }))
    vault.git('config', name, value);
  vault.cli('new', 'note', 'One');
  expect(vault.git('cat-file', 'commit', 'HEAD')).toContain('BEGIN SSH SIGNATURE');
});

test('nobody makes themselves a maintainer, in a commit or through a history of their own', () => {
  const { vault, push } = gated();
  const env = { GL_USERNAME: 'other' };
  vault.replace('.vault/config.yaml', 'keeper', 'other');
  expect(vault.given(...PROTECTED) && push(env)).toMatchObject(refused('HR-011'));

  vault.git('checkout', '-q', '--orphan', 'own');
  const own = vault.given().head();
  const merge = vault.git('commit-tree', '-m', 'Merge', '-p', own, '-p', 'main^', 'HEAD^{tree}');
  expect(push(env, `${merge}:main`)).toMatchObject(refused('HR-011'));
});

test('only a bare repository takes the gate', () => {
  expect(origin.json('init-hooks', '--server').error.message).toContain('not a bare repository');
});
