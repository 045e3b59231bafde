import { expect, test } from 'vitest';
import { day, Folder, newVault, page, rulesOf } from '../support/vault.js';

test('each commit is judged on its own date, even when a later one mends the fault', async () => {
  const vault = await newVault();
  const start = vault.head();
  vault.addPage('old', page('Old', { updated: day(-9) }));
  vault.given('--date', `${day(-9)}T12:00:00`).write('wiki/bad.md', page('Bad'));
  const faulty = vault.given().head();
  vault.cli('index-update');
  const { status, stdout } = vault.cli('lint', '--range', `${start}..HEAD`, '--json');
  const result = JSON.parse(stdout);
  expect([status, result.commits]).toEqual([1, 3]);
  expect(result.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
    { rule: 'HR-008', commit: faulty },
  ]);
});

test("an override is recorded in the commit, and counts only with a maintainer's identity", async () => {
  const vault = await newVault();
  vault.replace('.vault/config.yaml', 'maintainers: []', 'maintainers: [Test, keeper]');
  vault.given().append('AGENTS.md', 'More.\n');
  expect(vault.commit({ VAULT_ALLOW_PROTECTED: '1' }).status).toBe(0);
  expect(vault.git('log', '-1', '--format=%s|%(trailers)')).toBe(
    'Change|Vault-Override: protected',
  );
  const lint = (env) => vault.start(['lint', '--range', 'HEAD^..'], env);
  expect(await lint({ GITHUB_ACTOR: 'keeper' })).toMatchObject({
    status: 0,
    output: expect.stringContaining('warning HR-012'),
  });
  expect(await lint({})).toMatchObject({
    status: 1,
    output: expect.stringContaining('Its override does not count'),
  });
  vault.append('AGENTS.md', 'Again.\n');
  vault.given();
  expect(await lint({ GITHUB_ACTOR: 'keeper', VAULT_ALLOW_PROTECTED: '1' })).toMatchObject({
    status: 1,
  });
});

test('history from before the vault, and its founding, are not held against it', () => {
  const vault = new Folder().writeAll({ 'wiki/a.md': 'No frontmatter.\n' });
  vault.git('init', '-q');
  vault.given().cli('init', '--adopt');
  expect(vault.json('lint', '--range', `${'0'.repeat(40)}..HEAD`)).toMatchObject({
    findings: [],
    commits: 2,
  });
});

test('a shallow clone is told how to deepen, and is never passed unjudged', async () => {
  const vault = await newVault();
  const start = vault.head();
  const shallow = vault.writeAll({ 'wiki/a.md': 'Bad.\n' }).given().clone('--depth=1');
  for (const range of [`${start}..HEAD`, 'HEAD']) {
    expect(shallow.cli('lint', '--range', range)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('fetch-depth: 0'),
    });
  }
  expect(rulesOf(shallow.json('lint'))).toContain('HR-002');
});

test("the workflow's own step judges a push", async () => {
  const { parse } = await import('yaml');
  const vault = await newVault();
  const workflow = parse(vault.read('.github/workflows/vault.yml'));
  const step = (FROM, branch) =>
    vault.run('bash', ['-ec', workflow.jobs.lint.steps.at(-1).run], {
      env: {
        ...workflow.env,
        FROM,
        TO: vault.head(),
        MAIN: 'origin/main',
        GITHUB_REF_NAME: branch,
      },
    });
  const start = vault.head();
  vault.git('checkout', '-qb', 'side');
  vault.writeAll({ 'wiki/a, b.md': 'Bad.\n' }).given();
  for (const [from, branch] of [
    [start, 'side'],
    ['0'.repeat(40), 'side'],
    ['0'.repeat(40), 'main'],
  ]) {
    vault.git('update-ref', 'refs/remotes/origin/main', branch === 'main' ? 'HEAD' : start);
    expect(step(from, branch)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('::error file=wiki/a%2C b.md,line=1,col=1,title=HR-002::'),
    });
  }
});
