import { chmodSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commitSnapshot, stagedSnapshot } from '../../src/vault/snapshot.js';
import { Workspace } from '../../src/vault/workspace.js';
import { Folder, newVault, page, rulesOf } from '../support/vault.js';

test('the work tree, the staged tree and a commit each show their own content', async () => {
  const vault = await newVault();
  const path = 'raw/a "日本" *.md';
  vault.writeAll({ [path]: 'committed' }).given();
  vault.write(path, 'staged');
  vault.git('add', '-A');
  vault.writeAll({ [path]: 'on disk', 'raw/announced.md': 'later', '.trash/old.md': 'ignored' });
  vault.git('add', '-N', 'raw/announced.md');

  const workspace = await Workspace.open(vault.path('wiki'));
  const { repository } = workspace;
  const snapshots = [
    await commitSnapshot(repository, vault.head()),
    await stagedSnapshot(repository),
    await workspace.workTree(),
  ];
  expect(await Promise.all(snapshots.map(async (one) => String(await one.read(path))))).toEqual([
    'committed',
    'staged',
    'on disk',
  ]);
  expect(snapshots.map(({ files }) => files.has('raw/announced.md'))).toEqual([false, false, true]);
  expect(snapshots[2].files.has('.trash/old.md')).toBe(false);
  expect(snapshots[2].files.get(path).id).toBe(vault.git('hash-object', path));
});

test('an edit is seen although its size and modification time are the same', async () => {
  const vault = await newVault();
  const file = vault.write('memory/notes/a.md', 'walrus\n');
  const library = await vault.open();
  expect((await library.query({ text: 'walrus' })).total).toBe(1);
  const { atime, mtime } = statSync(file);
  writeFileSync(file, 'badger\n');
  utimesSync(file, atime, mtime);
  expect([
    (await library.query({ text: 'walrus' })).total,
    (await library.query({ text: 'badger' })).total,
  ]).toEqual([0, 1]);
});

test('a damaged cache is rebuilt silently, and a missing one loses nothing', async () => {
  const vault = await newVault();
  vault.addPage('a', page('A', {}, '[[nowhere]]'));
  const expected = vault.cli('lint');
  expect(expected.stdout).toContain('broken-link');
  const folder = vault.path('.vault/cache');
  const files = readdirSync(folder, { recursive: true })
    .map((name) => join(folder, String(name)))
    .filter((file) => statSync(file).isFile());
  expect(files.length).toBeGreaterThan(3);
  for (const file of files)
    writeFileSync(file, new Folder('/').read(file).replaceAll('nowhere', 'elsewhe').slice(0, -1));
  expect(vault.cli('lint')).toEqual(expected);
  vault.remove('.vault/cache');
  vault.write('.vault/cache', 'a file where the folder should be');
  expect(vault.cli('lint').stdout).toContain('[[nowhere]] leads to no file');
});

test('a page that cannot be read is one finding, and the others are still checked', async () => {
  const vault = await newVault();
  vault.addPage('huge', page('Huge', {}, 'x'.repeat(11 * 1024 * 1024)));
  vault.addPage('deep', page('Deep', {}, '>'.repeat(9999)));
  vault.addPage('binary', Buffer.from([0, 1, 2, 3, 0, 0, 255]));
  vault.addPage('plain', '# No frontmatter\n');
  const result = await (await vault.open()).lint();
  const of = (name) => result.findings.filter(({ path }) => path.endsWith(`/${name}.md`));
  expect(of('huge')).toMatchObject([
    { rule: 'HR-002', message: expect.stringContaining('limit of 10 MB') },
  ]);
  expect(of('deep')).toMatchObject([
    { rule: 'HR-002', message: expect.stringContaining('100 levels') },
  ]);
  expect(of('binary')).toMatchObject([{ rule: 'HR-010' }]);
  expect(rulesOf({ findings: of('plain') }, 'error')).toEqual(['HR-002']);
});

test.skipIf(process.getuid?.() === 0)('a page without read permission is one finding', async () => {
  const vault = await newVault();
  vault.addPage('locked', page('Locked'));
  chmodSync(vault.path('wiki/concepts/locked.md'), 0);
  expect((await (await vault.open()).lint()).findings).toMatchObject([
    { rule: 'HR-002', message: expect.stringContaining('EACCES') },
  ]);
});

test('a repository with SHA-256 objects works', async () => {
  const vault = new Folder();
  vault.git('init', '-q', '--object-format=sha256');
  expect(vault.cli('init').status).toBe(0);
  vault.write('raw/a.md', 'One source.\n');
  expect(vault.json('ingest').commit).toHaveLength(64);
  expect([vault.json('lint').errors, vault.dirty()]).toEqual([0, '']);
});
