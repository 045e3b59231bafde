import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { remoteKey } from '../../src/git/addresses.js';
import { estimateTokens } from '../../src/markdown/tokens.js';
import { sessionOf } from '../support/agents.js';
import { codeRepository, Folder, newVault, oneUser, page, rulesOf } from '../support/vault.js';

async function withGlobal() {
  const [vault, global] = [await newVault(), await newVault()];
  const home = oneUser(vault, global);
  global.cli('vaults', 'add', 'mine', '--global');
  return [vault, global, home];
}

test('vaults are added with the kind that they look like, listed and removed', async () => {
  const home = oneUser().writeAll({
    'plain/a.md': 'A walrus.\n',
    'notes/.obsidian/app.json': '{}',
  });
  const vault = await newVault();
  await Promise.all(
    [
      ['team', vault.root],
      ['Plain', 'plain'],
      ['notes', 'notes'],
    ].map((words) => home.start(['vaults', 'add', ...words])),
  );
  const listed = () =>
    home
      .json('vaults', 'list')
      .results.map(({ name, kind, access }) => `${name} ${kind} ${access}`)
      .sort();
  expect(listed()).toEqual(['notes obsidian read', 'plain folder read', 'team vault write']);
  expect(home.json('--vault', 'plain', 'query', 'walrus').results).toMatchObject([
    { path: 'a.md', vault: 'plain' },
  ]);
  for (const [code, ...words] of [
    ['exists', 'add', 'team', 'plain'],
    ['exists', 'add', 'again', vault.root],
    ['invalid_input', 'add', 'a:b', 'plain'],
    ['not_found', 'add', 'gone', 'gone'],
    ['not_a_vault', 'add', 'plain', 'plain', '--kind', 'vault'],
    ['not_found', 'remove', 'teem'],
  ])
    expect([words, home.json('vaults', ...words).error?.code]).toEqual([words, code]);
  home.cli('vaults', 'remove', 'plain');
  expect([listed().length, readdirSync(home.path('plain'))]).toEqual([2, ['a.md']]);
});

test('a remote is the same in any spelling', () => {
  const spellings = [
    'git@example.com:Team/app.git',
    'example.com:team/app',
    'ssh://git@example.com:2222/team/app',
    `https://${['user', 'word'].join(':')}@Example.com/team/app.git/`,
    'git://example.com/team/app',
    'git+ssh://git@ssh.example.com/team/app.git',
  ];
  expect(new Set(spellings.map(remoteKey))).toEqual(new Set(['example.com/team/app']));
  expect(['file:///srv/app.git', '/srv/app/.git', 'C:\\srv\\app'].map(remoteKey)).toEqual([
    '/srv/app',
    '/srv/app',
    'c:/srv/app',
  ]);
});

test('a command in a code repository finds its vault by remote, or inside the repository', async () => {
  const [vault, code, other] = [
    await newVault(),
    codeRepository('git@example.com:team/app.git'),
    codeRepository('https://example.com/team/app2'),
  ];
  oneUser(vault, code, other);
  vault.cli('vaults', 'add', 'team', '--remote', 'https://example.com/Team/app');
  code.cli('-C', 'src/deep', 'task', 'add', 'Found');
  expect(vault.exists('memory/tasks/found.md')).toBe(true);
  expect(other.json('briefing').error.code).toBe('not_a_vault');
  other.cli('init', 'packages/inner/vault');
  other.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', code.root, 'lib');
  expect(other.json('-C', 'lib/src', 'status').counts).toBeDefined();
  expect(other.json('-C', 'src/deep', 'task', 'add', 'Near').commit).toBe(other.head());
  expect(code.json('init').root).toBe(code.root);
});

test('query and briefing cover the global vault too, and a name picks one', async () => {
  const [vault, global] = await withGlobal();
  vault.addPage('tabs', page('Editor tabs', {}, 'Tabs are shown at the top.'));
  vault.addPage('other', page('Plan: global', {}, 'Nothing.'));
  global.addPage('tabs', page('Indentation', {}, 'Indent with spaces, never tabs.'));
  global.cli('identity', 'set', 'person', 'Answer briefly.');
  const { results } = vault.json('query', 'indent with spaces or tabs');
  expect(results.map(({ ref }) => ref)).toEqual([
    'mine:wiki/concepts/tabs.md',
    'project:wiki/concepts/tabs.md',
  ]);
  expect(results.map(({ ref }) => vault.json('read', ref).content.match(/^# (.*)/m)[1])).toEqual([
    'Indentation',
    'Editor tabs',
  ]);
  expect(vault.json('query', 'tabs', '--vault', 'project').results.map((one) => one.vault)).toEqual(
    ['project'],
  );
  const { pack } = vault.json('query', 'tabs', '--budget', '600');
  expect([pack.match(/vault: \w+/g).sort(), estimateTokens(pack) <= 600]).toEqual([
    ['vault: mine', 'vault: project'],
    true,
  ]);
  vault.cli('query', 'spaces');
  expect(vault.json('gaps').results).toEqual([]);

  const briefed = vault.json('briefing', '--budget', '500');
  expect(briefed).toMatchObject({
    vault: 'project',
    global: { vault: 'mine' },
    briefing: expect.stringMatching(/# Briefing: mine[^]*Answer briefly/),
  });
  expect(briefed.tokens).toBeLessThanOrEqual(500);
  vault.cli('edit', 'global:tabs', '--append', 'Two of them.');
  expect(global.read('wiki/concepts/tabs.md')).toContain('Two of them.');
  expect(vault.json('link', 'tabs', 'mine:tabs').error.message).toContain('another vault');
  global.remove('');
  expect(vault.json('query', 'tabs')).toMatchObject({
    total: 1,
    notices: [expect.stringContaining('folder is gone')],
  });
});

test('a promoted page takes its sources along, and keeps every word', async () => {
  const [vault, global] = await withGlobal();
  vault.write('raw/notes.md', 'From the project.\n');
  global.write('raw/notes.md', 'Another.\n');
  vault.addPage('local', page('Local', {}));
  const fields = { sources: '["[[raw/notes.md]]"]', related: '["[[local]]"]' };
  vault.addPage(
    'retry',
    page(
      'Retry',
      fields,
      'See [[local|our setup]], [the notes](../../raw/notes.md) and [[#Retry]].',
    ),
  );
  for (const one of [vault, global]) one.given();
  const head = global.head();
  expect(vault.json('promote', 'retry', '--dry-run').diff).toContain('+# Retry');
  expect(global.head()).toBe(head);
  const { path, commit } = vault.json('promote', 'retry', '--archive');
  expect(commit).toBe(global.head());
  const source = /\[\[(raw\/.*?)\]\]/.exec(global.read(path))[1];
  expect(global.read(source)).toBe('From the project.\n');
  expect(global.read(path)).toMatch(
    /See our setup \(.*:wiki\/concepts\/local.md\), \[the notes\]\(raw\/notes-/,
  );
  expect(rulesOf(global.json('lint')).filter((rule) => /HR|link|source/.test(rule))).toEqual([]);
  expect(vault.read('wiki/concepts/retry.md')).toMatch(
    /status: archived[^]*promoted_to: "?mine:wiki/,
  );
  expect(vault.json('promote', 'retry').error.code).toBe('exists');
  vault.cli('skill', 'add', 'Release', '--description', 'Ship a version');
  expect(vault.json('promote', 'release').path).toBe('memory/skills/release/SKILL.md');
});

test('nothing at all is written to a read-only vault, even from inside it', async () => {
  const vault = await newVault();
  const home = oneUser(vault);
  vault.addPage('walrus', page('Walrus', {}, 'Walruses eat clams.'));
  vault.given().remove('.vault/cache');
  vault.cli('vaults', 'add', 'global', '--access', 'read');
  const stamps = () =>
    readdirSync(vault.root, { recursive: true })
      .sort()
      .map((name) => [name, statSync(vault.path(name)).mtimeMs]);
  const before = stamps();
  for (const words of [
    ['query', 'clams'],
    ['lint'],
    ['lint', '--staged'],
    ['briefing'],
    ['status'],
    ['doctor'],
    ['task', 'next'],
    ['links', 'walrus'],
    ['review'],
  ])
    expect([words, vault.cli(...words).status]).toEqual([words, 0]);
  for (const words of [
    ['new', 'note', 'A'],
    ['lint', '--fix'],
    ['query', 'a', '--log'],
    ['doctor', '--fix'],
    ['init'],
    ['init-hooks'],
    ['sync'],
    ['setup', 'claude'],
  ])
    expect([words, vault.json(...words).error?.code]).toEqual([words, 'read_only']);
  const agent = sessionOf('claude', new Folder());
  const inside = sessionOf('claude', vault);
  expect(inside.denial(inside.fire('pre-tool-use', agent.write('wiki/new.md', 'x')))).toContain(
    'read-only',
  );
  for (const event of ['session-start', 'user-prompt-submit', 'post-tool-use', 'session-end'])
    inside.fire(event, {
      prompt: 'do walruses eat clams?',
      ...agent.write('wiki/concepts/walrus.md', 'x'),
    });
  expect(home.json('query', 'clams').results).toMatchObject([{ vault: 'global' }]);
  expect(stamps()).toEqual(before);
});

test('a broken registry is named, and stops writes but not reads', async () => {
  const vault = await newVault();
  oneUser(vault).write('.config/vault-tools/vaults.json', '{"vaults": [{"name": "a"}]}');
  expect(vault.json('briefing').notices[0]).toContain('vaults.json');
  expect(vault.json('new', 'note', 'A').error.code).toBe('invalid_config');
});

test('a code reference is a vault with the repository as a submodule', () => {
  const code = codeRepository();
  const home = oneUser(code);
  expect(home.json('vaults', 'add', 'lib', 'study', '--source', 'nowhere').error.code).toBe(
    'git_failed',
  );
  expect(home.json('vaults', 'add', 'lib', 'study', '--source', code.root)).toMatchObject({
    kind: 'code-reference',
    access: 'write',
  });
  const study = new Folder(home.path('study'));
  expect([study.git('ls-tree', 'HEAD', 'code'), study.dirty()]).toEqual([
    `160000 commit ${code.head()}\tcode`,
    '',
  ]);
  expect(study.json('-C', 'code/src', 'new', 'note', 'How it starts').commit).toBe(study.head());
  expect(study.json('lint').errors).toBe(0);
});
