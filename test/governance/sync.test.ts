import { expect, test } from 'vitest';
import { day, Folder, newVault, outside, page, sharedVault } from '../support/vault.js';

const PATH = 'wiki/concepts/a.md';
const stateOf = (vault) => [vault.contents(), vault.head(), vault.git('ls-files', '-s')];

async function twoClones() {
  const origin = await newVault();
  origin.addPage('a', page('A', {}, 'One.\n\nTwo.\n\nThree.\n\nFour.'));
  const [server, one, two] = await sharedVault(2, origin.given());
  return { server, one, two, first: await one.open(), second: await two.open() };
}

test('`git merge` needs no help with the index, the log and frontmatter', async () => {
  const { one, two, first, second } = await twoClones();
  for (const [library, name] of [
    [first, 'git'],
    [second, 'obsidian'],
  ]) {
    await library.new({ type: 'concept', title: name });
    await library.edit({ ref: 'a', set: { tags: ['type/concept', `tool/${name}`] } });
  }
  one.git('push', '-q');
  two.git('pull', '-q', '--no-rebase', '--no-edit');
  expect(two.read(PATH)).toContain('tags: [type/concept, tool/obsidian, tool/git]');
  expect([two.read('wiki/log.md').match(/^## /gm).length, two.json('lint').errors]).toEqual([5, 0]);
});

test('sync merges under staged, unstaged and untracked work, which stays as it was', async () => {
  const { server, two, first, second } = await twoClones();
  await first.edit({ ref: 'a', find: 'One.', replace: 'Uno.' });
  await first.move({ ref: 'a', path: 'moved' });
  await first.ingest({ files: [outside('s.md', '# Source')] });
  await first.sync();
  await second.new({ type: 'concept', title: 'Ours', body: '[[a]]' });
  two.append('wiki/log.md', `\n## [${day()}] edit | By hand\n`);
  two.git('add', '-A');
  two.replace(PATH, 'Four.', 'Half a thou');
  two.write('memory/notes/untracked.md', 'Mine.\n');

  expect(await second.sync()).toMatchObject({
    pulled: 3,
    pushed: 2,
    findings: [{ rule: 'alias-link' }],
    commit: server.head(),
  });
  expect(two.dirty()).toBe(
    ' M wiki/concepts/moved.md\nM  wiki/log.md\n?? memory/notes/untracked.md',
  );
  expect(two.read('wiki/concepts/moved.md')).toMatch(/Uno\.[^]*Half a thou\n$/);
  expect(two.commit()).toMatchObject({ status: 0 });
});

test.each([
  [
    'a committed conflict',
    'conflict',
    /git merge origin\/main/,
    (two) => (two.replace(PATH, 'One.', 'Eins.'), two.given()),
  ],
  [
    'an uncommitted conflict',
    'conflict',
    /uncommitted work conflicts.*a\.md/,
    (two) => two.replace(PATH, 'One.', 'Eins.'),
  ],
  [
    'a title that both added',
    'rule_violation',
    /HR-006/,
    (two) => (two.addPage('twin', page('Same')), two.given()),
  ],
])('%s loses neither side, and says what to do', async (_, code, message, arrange) => {
  const { server, two, first, second } = await twoClones();
  await first.batch({
    operations: [
      { op: 'edit', ref: 'a', find: 'One.', replace: 'Uno.' },
      { op: 'new', type: 'entity', title: 'Same' },
    ],
  });
  const { commit } = await first.sync();
  arrange(two);
  const before = stateOf(two);
  await expect(second.sync()).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
  expect([stateOf(two), server.head(), two.git('rev-parse', 'origin/main')]).toEqual([
    before,
    commit,
    commit,
  ]);
});

test('sync tries again when it loses a race', async () => {
  const { server, one, two, first, second } = await twoClones();
  await first.new({ type: 'note', title: 'Theirs' });
  await second.new({ type: 'note', title: 'Ours' });
  two.write(
    '.git/hooks/pre-push',
    `#!/bin/sh\nrm "$0"; unset GIT_DIR; git -C '${one.root}' push -q\n`,
  );
  expect(await second.sync()).toMatchObject({ attempts: 2, commit: server.head() });
  expect(two.exists('memory/notes/theirs.md')).toBe(true);
});

test('offline, it says so and the commits wait', async () => {
  const { server, two, second } = await twoClones();
  const { commit } = await second.new({ type: 'note', title: 'Ours' });
  two.git('remote', 'set-url', 'origin', `${server.root}-gone`);
  expect(two.cli('sync')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Offline.*commits wait/),
  });
  two.git('remote', 'set-url', 'origin', server.root);
  expect([
    (await second.sync({ dryRun: true })).pushed,
    (await second.sync()).pushed,
    server.head(),
  ]).toEqual([1, 1, commit]);
});

test('a commit made past the hook is not pushed', async () => {
  const { server, two, second } = await twoClones();
  const head = server.head();
  two.writeAll({ 'wiki/bad.md': 'Bad.\n' }).given();
  await expect(second.sync()).rejects.toMatchObject({ code: 'rule_violation' });
  expect(server.head()).toBe(head);
});

test('a vault in a folder syncs to an empty remote, and into a clone with nothing installed', async () => {
  const [server, code] = [new Folder(), new Folder().writeAll({ 'main.py': 'x = 1\n' })];
  server.git('init', '-q', '--bare', '-b', 'main');
  code.git('init', '-q', '-b', 'main');
  code.given().git('remote', 'add', 'origin', server.root);
  const run = (clone, ...args) =>
    expect(clone.cli('-C', 'our vault', ...args)).toMatchObject({ status: 0 });
  code.cli('init', 'our vault');
  run(code, 'sync');
  const other = server.clone('-c', 'core.autocrlf=true');
  code.writeAll({ 'main.py': 'x = 2\n' }).given();
  for (const [clone, title] of [
    [code, 'One'],
    [other, 'Two'],
  ]) {
    run(clone, 'new', 'concept', title);
    run(clone, 'sync');
  }
  expect([
    other.read('main.py'),
    other.dirty(),
    other.read('our vault/wiki/index.md').match(/^- /gm).length,
  ]).toEqual(['x = 2\r\n', '', 2]);
});
