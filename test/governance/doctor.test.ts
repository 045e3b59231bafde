import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { day, newVault, page } from '../support/vault.js';

const problems = ({ results }) =>
  results.filter(({ status }) => status !== 'ok').map(({ check, status }) => `${check} ${status}`);

test.each([
  ['hooks', 'a missing hook', (vault) => vault.remove('.git/hooks/pre-merge-commit')],
  [
    'hooks',
    'a hook that is not executable',
    (vault) => chmodSync(vault.path('.git/hooks/pre-commit'), 0o644),
  ],
  [
    'hooks',
    'hooks moved by core.hooksPath',
    (vault) => vault.git('config', 'core.hooksPath', '.git/other'),
  ],
  [
    'hooks',
    'a recorded tool that is gone',
    (vault) => vault.git('config', 'vault-tools.cli', '/gone/cli.js'),
  ],
  ['structure', 'a deleted folder', (vault) => vault.remove('wiki/concepts')],
  ['structure', 'a deleted index', (vault) => vault.remove('wiki/index.md')],
  [
    'structure',
    'a committed loss of the taxonomy',
    (vault) => (vault.remove('.vault/rules/tags.md'), vault.given()),
  ],
])('%s: doctor finds and mends %s', async (check, _, damage) => {
  const vault = await newVault();
  damage(vault);
  const library = await vault.open();
  const found = await library.doctor();
  expect(found.results).toContainEqual(
    expect.objectContaining({
      check,
      status: 'error',
      fixable: true,
      remedy: expect.stringContaining('vault-tools'),
    }),
  );
  expect(problems(await library.doctor({ fix: true }))).toEqual([`${check} fixed`]);
  expect(vault.dirty()).toBe('');
});

test('a hook that is installed but never refuses is found', async () => {
  const vault = await newVault();
  vault.replace('.git/hooks/pre-commit', '\n', '\nexit 0\n');
  expect(vault.cli('doctor', '--fix')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('let a commit that breaks the rules through'),
  });
});

test("doctor's trial of the hooks is no refusal in the audit", async () => {
  const vault = await newVault();
  expect(vault.json('doctor').ok).toBe(true);
  expect(vault.json('audit').failures.total).toBe(0);
});

test('a broken config is named, and the other checks still run', async () => {
  const vault = await newVault();
  vault.replace('.vault/config.yaml', 'min: 3', 'min: three');
  const result = await (await vault.open()).doctor({ fix: true });
  expect(problems(result)).toEqual(['config error', 'lint warning']);
  expect(result.results[1].message).toMatch(/config\.yaml:\d+: `rules\.SR-003\.min`/);
});

test('doctor reports lint errors and edits no page', async () => {
  const vault = (await newVault()).writeAll({ 'wiki/a.md': page('A', { status: 'Active' }) });
  const before = vault.contents();
  expect(problems(await (await vault.open()).doctor({ fix: true }))).toEqual(['lint error']);
  expect(vault.contents()).toEqual(before);
});

test('status counts, and refreshes only its own block', async () => {
  const vault = await newVault();
  vault.addPage('a', page('A', { updated: day(-31) }, '[[b]]'));
  vault.writeAll({ 'raw/s.md': 'S.\n' }).append('memory/status.md', '\nOur own words.\n');
  const library = await vault.given().open();
  expect(await library.status()).toMatchObject({
    counts: { sources: 1, wiki: 1 },
    health: { errors: 0, stale: 1, orphans: 1, brokenLinks: 1, lastLint: day() },
  });
  await library.status({ refresh: true });
  expect(await library.status({ refresh: true })).toMatchObject({ commit: null });
  expect(vault.read('memory/status.md')).toMatch(/- Sources: 1\n[^]*end -->\n\nOur own words\.\n$/);
});
