import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { LONG_LOG_BYTES } from '../../src/limits.js';
import { appendToLog } from '../../src/store/log.js';
import { transact } from '../../src/store/transaction.js';
import { Workspace } from '../../src/vault/workspace.js';
import { day, Folder, newVault, outside, page } from '../support/vault.js';

const source = () => outside('a.md', '# Alpha\n\nOne source.\n');
const stateOf = (vault) => [vault.contents(), vault.head(), vault.git('ls-files', '-s')];

async function write(vault, apply) {
  return transact(await Workspace.open(vault.root), {}, () => ({
    result: {},
    proposal: { operation: 'test', description: 'Write', apply },
  }));
}

test('a commit holds only its own edits: staged work stays staged, and half-written text stays', async () => {
  const vault = await newVault();
  vault.write('wiki/sources/mine.md', page('Mine'));
  vault.replace('wiki/index.md', '## Sources\n', '$&\n- [[mine]]\n');
  vault.append('wiki/log.md', `\n## [${day()}] edit | Mine\n`);
  vault.git('add', '-A');
  vault.replace('wiki/index.md', '[[mine]]\n', '$&- half a thou\n');
  vault.cli('ingest', source());

  const changes = (...args) =>
    vault
      .git('diff', '-U0', ...args)
      .match(/^(?!\+{3}|-{3})[-+].+/gm)
      .join('\n');
  expect(changes('HEAD^', 'HEAD')).not.toMatch(/mine|half/i);
  expect(changes('--cached')).not.toMatch(/alpha|half|^-/im);
  expect(changes()).toBe('+- half a thou');
  expect(vault.commitStaged()).toMatchObject({ status: 0 });
});

test('a change that breaks a rule is refused before any file is touched', async () => {
  const vault = (await newVault()).writeAll({ 'raw/a.md': 'One.\n' }).given();
  vault.append('raw/a.md', 'Edited.\n');
  const before = stateOf(vault);
  const { status, stdout } = vault.cli('ingest', 'raw/a.md', '--json');
  expect([status, JSON.parse(stdout).error]).toMatchObject([
    1,
    { code: 'rule_violation', findings: [{ rule: 'HR-001' }] },
  ]);
  expect(stateOf(vault)).toEqual(before);
});

test('--dry-run prints the diff, and --no-commit leaves the change in the work tree', async () => {
  const vault = await newVault();
  const [contents, ...gitState] = stateOf(vault);
  expect(vault.cli('ingest', source(), '--dry-run').stdout).toContain(
    '+- [[wiki/sources/alpha.md|Alpha]]',
  );
  expect(stateOf(vault)).toEqual([contents, ...gitState]);
  expect(vault.json('ingest', source(), '--no-commit').commit).toBeNull();
  expect(stateOf(vault).slice(1)).toEqual(gitState);
  expect(vault.commit().status).toBe(0);
});

test.each([
  [
    "another tool's refusing hook",
    'hook_refused',
    (vault) => vault.append('.git/hooks/pre-commit', 'echo not today; exit 1\n'),
  ],
  [
    'a signing program that fails',
    'git_failed',
    (vault) => (
      vault.git('config', 'commit.gpgsign', 'true'),
      vault.git('config', 'gpg.program', 'false')
    ),
  ],
  ['a held index.lock', 'busy', (vault) => vault.write('.git/index.lock', '')],
  [
    'a held lock on the branch',
    'git_failed',
    (vault) => vault.write('.git/refs/heads/main.lock', ''),
  ],
  ['a merge in progress', 'busy', (vault) => vault.write('.git/MERGE_HEAD', vault.head())],
  ['a rebase in progress', 'busy', (vault) => vault.write('.git/rebase-merge/head-name', 'main')],
])('%s gives %s, with nothing half written', async (_, code, arrange) => {
  const vault = await newVault();
  arrange(vault);
  const before = stateOf(vault);
  await expect((await vault.open()).ingest({ files: [source()] })).rejects.toMatchObject({ code });
  expect(stateOf(vault)).toEqual(before);
});

test("the user's own hooks run, and may add to the message", async () => {
  const vault = await newVault();
  vault.append('.git/hooks/commit-msg', 'echo "Ticket: 7" >> "$1"\n');
  vault.write('.git/hooks/post-commit', '#!/bin/sh\ngit rev-parse HEAD > .git/seen\n');
  const { commit } = vault.json('ingest', source());
  expect([
    vault.git('log', '-1', '--format=%(trailers:keyonly)'),
    vault.read('.git/seen').trim(),
  ]).toEqual(['Actor\nCorrelation\nTicket', commit]);
});

test('a commit made meanwhile is kept, and the write is done again on top of it', async () => {
  const vault = await newVault();
  const intrude =
    'unset GIT_INDEX_FILE; echo Note > memory/notes/b.md; git add memory/notes/b.md; git commit -qnm Theirs';
  vault.append('.git/hooks/pre-commit', `[ -f memory/notes/b.md ] || { ${intrude}; }\n`);
  expect(vault.cli('ingest', source()).status).toBe(0);
  expect([vault.git('log', '-2', '--format=%s'), vault.dirty()]).toEqual([
    '[ingest] Alpha\nTheirs',
    '',
  ]);
  expect(vault.read('wiki/log.md').match(/ingest \| Alpha/g)).toHaveLength(1);
});

test('an edit saved while the change is being drafted is not overwritten', async () => {
  const vault = (await newVault()).writeAll({ 'memory/notes/a.md': 'One.\n' }).given();
  await write(vault, async (draft) => {
    await draft.edit('memory/notes/a.md', (text) => `Ours.\n${text}`);
    if (!vault.read('memory/notes/a.md').includes('Theirs'))
      vault.append('memory/notes/a.md', 'Theirs.\n');
  });
  expect([vault.read('memory/notes/a.md'), vault.git('show', 'HEAD:memory/notes/a.md')]).toEqual([
    'Ours.\nOne.\nTheirs.\n',
    'Ours.\nOne.',
  ]);
});

test('a long log that is changed meanwhile, and keeps its size, is not overwritten', async () => {
  const vault = await newVault();
  vault.append('wiki/log.md', `\n${'Filler.\n'.repeat(LONG_LOG_BYTES / 4)}Before.\n`);
  await write(vault.given(), async (draft) => {
    await appendToLog(draft, 'wiki/log.md', ['Ours.']);
    vault.write('wiki/log.md', vault.read('wiki/log.md').replace('Before.', 'Theirs.'));
  });
  expect(vault.read('wiki/log.md').slice(-14)).toBe('Theirs.\nOurs.\n');
  expect(vault.git('show', 'HEAD:wiki/log.md').slice(-13)).toBe('Before.\nOurs.');
});

test('nothing is written outside the vault, into .git, through a link, or over an ignored file', async () => {
  const [vault, elsewhere] = [await newVault(), new Folder()];
  symlinkSync(elsewhere.root, vault.path('memory/linked'));
  vault.writeAll({ '.git/info/exclude': 'private.md\nlinked\n', 'memory/private.md': 'Mine.\n' });
  const before = stateOf(vault);
  for (const path of [
    '../a.md',
    'memory/../../a.md',
    '.git/hooks/a',
    'memory/linked/a.md',
    'memory/private.md',
  ]) {
    await expect(write(vault, (draft) => draft.put(path, 'Text.\n'))).rejects.toThrow(
      /outside|inside|symbolic|ignores|unsafe-path/,
    );
  }
  expect([stateOf(vault), elsewhere.contents()]).toEqual([before, {}]);
});

test('several processes ingest at once, and every source arrives', async () => {
  const vault = await newVault();
  const runs = await Promise.all(
    [1, 2, 3, 4].map((n) =>
      vault.start(['ingest', outside('same.md', `# Same\n\nSource ${n}.\n`)]),
    ),
  );
  expect(runs.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
  expect([
    vault.read('wiki/log.md').match(/\] ingest /g).length,
    vault.json('lint').errors,
    vault.dirty(),
  ]).toEqual([4, 0, '']);
});

test('a full disk gives a clear error, with nothing half written', async () => {
  const vault = await newVault();
  const before = stateOf(vault);
  const large = outside('large.md', `# Large\n\n${'Many words here. '.repeat(9000)}`);
  const run = vault.run('bash', [
    '-c',
    'ulimit -f 64; exec "$@"',
    '-',
    process.execPath,
    CLI_PATH,
    'ingest',
    large,
  ]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('The disk is full') });
  expect(stateOf(vault)).toEqual(before);
});

test("lines that a person added to the vault's own hook run for the tool's commits too", async () => {
  const vault = await newVault();
  vault.replace('.vault/hooks/pre-commit', '\n', '\necho Frozen; exit 1\n');
  await expect(
    (await vault.given().open()).new({ type: 'note', title: 'A' }),
  ).rejects.toMatchObject({
    code: 'hook_refused',
    message: expect.stringContaining('Frozen'),
  });
});
