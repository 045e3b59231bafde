import { expect, test } from 'vitest';
import { day, Folder, newVault, outside, page, rulesOf } from '../support/vault.js';

const NO_IDENTITY = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) =>
    ['NAME', 'EMAIL'].map((part) => [`GIT_${role}_${part}`, undefined]),
  ),
);

test('init needs no answers and no git identity, lints clean, and can be repeated', async () => {
  const parent = new Folder();
  expect(parent.json('init', 'my vault', '--dry-run').files).toContain('wiki/index.md');
  expect(parent.exists('my vault')).toBe(false);
  expect(await parent.start(['init', 'my vault'], NO_IDENTITY)).toMatchObject({
    status: 0,
    output: expect.stringMatching(
      /^Made a vault in .*\nNext: .*\nnote: git does not know who.*\n$/,
    ),
  });
  const vault = new Folder(parent.path('my vault'));
  expect(vault.json('lint')).toEqual({ findings: [], errors: 0, warnings: 0 });
  expect(vault.json('doctor').results.map(({ status }) => status)).toEqual(Array(7).fill('ok'));
  expect([vault.git('log', '--format=%s'), vault.dirty()]).toEqual(['[init] Create the vault', '']);

  vault.append('AGENTS.md', 'Our own line.\n');
  const before = [vault.contents(), vault.head(), vault.read('.git/hooks/pre-commit')];
  expect(vault.json('init')).toMatchObject({ created: false, commit: null, files: [] });
  expect([vault.contents(), vault.head(), vault.read('.git/hooks/pre-commit')]).toEqual(before);
});

test('in a code repository, the rules apply to the vault folder alone', () => {
  const code = new Folder().writeAll({ 'main.py': 'x = 1\n' });
  code.git('init', '-q');
  code.given().writeAll({ 'staged.py': 'y = 2\n' }).git('add', '-A');
  expect(code.cli('init', "team's memory").status).toBe(0);
  expect(code.dirty()).toBe('A  staged.py');
  code.writeAll({
    'big.py': 'x = 1\n'.repeat(700),
    'AGENTS.md': 'Ours.\n',
    'wiki/a.md': 'Not the vault.\n',
  });
  expect(code.commit().status).toBe(0);
  expect(
    code.json('-C', "team's memory", 'ingest', outside('a.md', 'A source.')).results,
  ).toMatchObject([{ source: 'raw/a.md' }]);
  code.write("team's memory/wiki/a.md", 'No frontmatter.\n');
  expect(code.commit()).toMatchObject({
    status: 1,
    output: expect.stringContaining('wiki/a.md:1:1 error HR-002'),
  });
  expect(code.cli('-C', "team's memory", 'lint', '--format', 'github').stdout).toContain(
    "file=team's memory/wiki/a.md",
  );
});

test('a vault made inside another gets a repository of its own', async () => {
  const outer = await newVault();
  const head = outer.head();
  expect(outer.cli('init', 'inner').status).toBe(0);
  expect([outer.exists('inner/.git'), outer.head()]).toEqual([true, head]);
  expect(outer.json('init', 'wiki/inner').error.code).toBe('exists');
});

const NOTES = {
  'Home.md': 'See [[Nowhere]].\n',
  'CLAUDE.md': 'Our own instructions.\n',
  '.gitignore': '*.bak\n',
  'Templates/Daily.md': 'A template.\n',
  'wiki/index.md': '# Index\n\n- [[a]]\n',
  'wiki/a.md': page('A', { type: 'technique', updated: null, last_updated: day(-3), tags: '[ml]' }),
  'wiki/b.md': 'No frontmatter.\r\n',
};

test('adoption changes no file, and only new findings fail', () => {
  const vault = new Folder().writeAll({ ...NOTES, '.env': 'A=1\n' });
  expect(vault.json('init').error.message).toContain('--adopt');
  const { suggestions, baselined } = vault.json('init', '--adopt');
  expect(suggestions).toEqual({
    fields: { updated: 'last_updated' },
    types: ['technique'],
    statuses: [],
    tags: ['ml'],
  });
  expect(vault.contents()).toMatchObject(NOTES);
  expect(vault.dirty()).toBe('?? .env');
  expect(vault.json('lint')).toEqual({ findings: [], errors: 0, warnings: 0, baselined });
  expect(vault.json('lint', '--no-baseline').findings).toHaveLength(baselined);

  vault.git('mv', 'wiki/b.md', 'wiki/renamed.md');
  expect([vault.commitStaged().status, vault.json('lint').errors]).toEqual([0, 0]);
  vault.replace('wiki/a.md', '[ml]', '[ml, nlp]');
  vault.cli('init', '--adopt');
  expect(vault.json('lint').findings).toMatchObject([
    { rule: 'HR-009', message: expect.stringContaining('`nlp`') },
  ]);
});

test('the offered config works once uncommented, and --accept puts it into force', () => {
  const [offered, accepted] = [new Folder().writeAll(NOTES), new Folder().writeAll(NOTES)];
  offered.cli('init', '--adopt');
  offered.replace('.vault/config.yaml', /(?<=Found in the notes[^]*)^# /gm, '');
  accepted.cli('init', '--adopt', '--accept');
  const later = new Folder().writeAll(NOTES);
  later.cli('init', '--adopt');
  later.cli('init', '--adopt', '--accept');
  expect(later.read('.vault/config.yaml')).toBe(accepted.read('.vault/config.yaml'));
  for (const vault of [offered, accepted])
    expect(rulesOf(vault.json('lint', 'wiki/a.md', '--no-baseline'), 'error')).toEqual([]);
});

test('accepting later baselines what that brings to light, and not what has failed since', () => {
  const notes = { 'wiki/a.md': page('A', { updated: null, last_updated: day(-90) }) };
  const vault = new Folder().writeAll(notes);
  vault.cli('init', '--adopt');
  vault.write('memory/new.md', '[[nowhere]]\n');
  vault.given().cli('init', '--accept');
  expect(rulesOf(vault.json('lint', '--no-baseline'))).toContain('SR-008');
  expect([rulesOf(vault.json('lint')), vault.dirty()]).toEqual([['broken-link'], '']);
});

test('installed packages are no part of a new vault, and a missing git identity is told', () => {
  const folder = new Folder().writeAll({ 'node_modules/a/con.md': '[[nowhere]]\n' });
  folder.git('init', '-q');
  folder.env = { GIT_AUTHOR_NAME: undefined };
  expect(folder.json('init')).toMatchObject({
    baselined: 0,
    notices: [expect.stringContaining('git does not know who you are')],
  });
});

test('adoption in a repository commits none of the uncommitted work', () => {
  const vault = new Folder().writeAll(NOTES);
  vault.git('init', '-q');
  vault
    .given()
    .writeAll({ 'wiki/c.md': page('C', { updated: day(-9) }), 'Home.md': 'Half-written' });
  vault.cli('init', '--adopt');
  expect([vault.dirty(), vault.json('lint').errors]).toEqual([' M Home.md\n?? wiki/c.md', 0]);
});

test('a baseline is recorded only with the override', async () => {
  const vault = (await newVault()).writeAll({ 'wiki/a.md': 'Bad.\n' }).given();
  expect(vault.cli('baseline')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('HR-011'),
  });
  expect(await vault.start(['baseline'], { VAULT_ALLOW_PROTECTED: '1' })).toMatchObject({
    status: 0,
  });
  expect(vault.git('log', '-1', '--format=%(trailers:key=Vault-Override)')).toBe(
    'Vault-Override: protected',
  );
  expect(vault.json('lint').findings).toEqual([]);
});
