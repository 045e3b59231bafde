import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Folder, newVault, page, sharedVault } from '../support/vault.js';

const DAY = 86_400_000;
const ago = (days) => new Date(Date.now() - days * DAY).toISOString();
const TEXT = 'The zebrafish tank code is in the blue drawer.';
const daysLeft = ({ expires }) => expires && Math.round((Date.parse(expires) - Date.now()) / DAY);

async function configured(config = '') {
  const vault = await newVault();
  vault.replace('.vault/config.yaml', 'maintainers: []', `maintainers: [keeper]\n${config}`);
  return [vault, await vault.given().open()] as const;
}

function backdate(vault, { path }, times) {
  for (const [key, days] of Object.entries(times))
    vault.replace(path, new RegExp(`^${key}: .*`, 'm'), `${key}: ${ago(days)}`);
  vault.given();
}

test("a fact's lifetime overrides the actor's, and the maximum caps both", async () => {
  const [, library] = await configured(
    'facts: { max_ttl: 1y }\nactors:\n  bot: { ttl: 7d }\n  archivist: { ttl: 5y }',
  );
  const days = async (text, more) => daysLeft(await library.remember({ text, ...more }));
  expect([
    await days('a', { actor: 'bot' }),
    await days('b', { actor: 'bot', ttl: '30d' }),
    await days('c', { actor: 'bot', ttl: '2y' }),
    await days('d', { actor: 'archivist' }),
    await days('e', {}),
  ]).toEqual([7, 30, 365, 365, 365]);
  await expect(library.remember({ text: 'f', ttl: 'soon' })).rejects.toThrow(
    'not a length of time',
  );
});

test('its text is in its page alone, redacted, and once', async () => {
  const [vault, library] = await configured();
  const fact = await library.remember({ text: `${TEXT} Ask keeper@example.org.` });
  expect((await library.recall({ text: 'zebrafish' })).results).toMatchObject([
    { id: fact.id, text: `${TEXT} Ask [EMAIL].` },
  ]);
  expect(
    await library.remember({ text: `${TEXT.toUpperCase()}  Ask keeper@example.org` }),
  ).toMatchObject({ id: fact.id, duplicate: true, commit: null });
  await library.query({ text: 'zebrafish tank', log: true });
  await library.edit({ ref: fact.id, find: 'blue drawer', replace: 'red drawer' });
  await library.memoryRefresh();
  await library.checkpoint({ summary: 'Done' });
  expect(vault.git('grep', '-ilE', 'zebrafish|drawer')).toBe(fact.path);
  expect(vault.git('log', '--name-only')).not.toMatch(/zebrafish|drawer/);
  await expect(library.move({ ref: fact.id, path: 'memory/notes/a.md' })).rejects.toThrow(
    'fact promote',
  );
});

test('importance halves with time, unless the fact is pinned', async () => {
  const [vault, library] = await configured('facts: { half_life: 10d }');
  const old = await library.remember({ text: 'Deploy alpha', importance: 0.8 });
  const pinned = await library.remember({ text: 'Deploy bravo', importance: 0.8, pin: true });
  const fresh = await library.remember({ text: 'Deploy delta', importance: 0.4 });
  await library.remember({ text: 'Lunch is at noon', importance: 1 });
  for (const fact of [old, pinned]) backdate(vault, fact, { time: 20 });
  const { results } = await library.recall({ text: 'deploy' });
  expect(results.map(({ id, weight }) => [id, Number(weight.toFixed(2))])).toEqual([
    [pinned.id, 0.8],
    [fresh.id, 0.4],
    [old.id, 0.2],
  ]);
});

test('no read returns an expired fact, and a sweep archives it and later removes it', async () => {
  const [vault, library] = await configured();
  const fact = await library.remember({ text: TEXT, ttl: '30d' });
  await library.traceAdd({
    summary: 'Tanks',
    category: 'lab',
    decision: 'Keep',
    reasoning: 'Why not',
    input: [fact.id],
  });
  expect((await library.query({ text: 'zebrafish' })).total).toBe(1);
  backdate(vault, fact, { expires: 1 });
  const reads = await Promise.allSettled([
    library.recall(),
    library.query({ text: 'zebrafish', archived: true, budget: 500 }),
    library.query({ text: 'zebra.*', regex: true, asOf: fact.commit }),
    library.read({ ref: fact.path }),
    library.history({ ref: fact.id, diff: '1' }),
    library.edit({ ref: fact.id, append: 'x', dryRun: true }),
    library.undo({ revision: fact.commit, dryRun: true }),
    library.tracePrecedent({ text: 'tanks' }),
    library.factExport(),
    library.briefing(),
  ]);
  expect(JSON.stringify(reads)).not.toContain('drawer');
  expect((await library.list({ folder: 'memory/facts' }).catch(() => ({ total: 0 }))).total).toBe(
    0,
  );
  expect((await library.lint()).errors).toBe(0);

  expect((await library.sweep()).results).toEqual([]);
  backdate(vault, fact, { expires: 100 });
  expect(await library.sweep({ dryRun: true })).toMatchObject({
    results: [{ action: 'archive' }],
    commit: null,
    diff: undefined,
  });
  await library.sweep();
  expect((await library.sweep()).results).toEqual([]);
  backdate(vault, fact, { archived_at: 31 });
  const { commit, results } = await library.sweep();
  expect([results[0].action, vault.exists(fact.path)]).toEqual(['remove', false]);
  expect((await library.lint({ range: `${commit}^..${commit}` })).errors).toBe(0);
});

test('a fact with roles is for them and for its writer', async () => {
  const [vault, library] = await configured('actors:\n  pager: { roles: [Ops] }');
  await library.remember({ text: TEXT, role: ['ops'], actor: 'writer' });
  const counts = ['pager', 'writer', 'other'].map(
    async (actor) => (await library.recall({ actor })).total,
  );
  expect(await Promise.all(counts)).toEqual([1, 1, 0]);
  expect(vault.json('query', 'zebrafish').total).toBe(0);
  expect(vault.json('query', 'zebrafish', '--actor', 'pager').total).toBe(1);
  vault.write(
    'memory/facts/typed.md',
    '---\ntype: fact\nwriter: other\nroles: [ops]\n---\nBy hand.\n',
  );
  expect((await library.recall({ actor: 'other' })).results).toMatchObject([{ actor: 'other' }]);
});

test('a fact is promoted, and carried to another vault without duplicates', async () => {
  const [[vault, library], [other]] = [await configured(), await configured()];
  const fact = await library.remember({ text: TEXT });
  await library.remember({
    text: '# 50% of <b>it</b>\n---\nÉté',
    ttl: '1y',
    importance: 0.9,
    actor: 'bot',
    tag: ['type/concept'],
  });
  const bundle = vault.cli('fact', 'export').stdout;
  const file = new Folder().write(
    'facts.json',
    Buffer.from(`\ufeff${bundle.replaceAll('\n', '\r\n')}`, 'utf16le'),
  );
  const outcomes = () => other.json('fact', 'import', file).results.map(({ action }) => action);
  expect([outcomes(), outcomes()]).toEqual([
    ['added', 'added'],
    ['duplicate', 'duplicate'],
  ]);
  const withoutIds = ({ facts }) => facts.map((one) => JSON.stringify({ ...one, id: 0 })).sort();
  expect(withoutIds(other.json('fact', 'export'))).toEqual(withoutIds(JSON.parse(bundle)));
  await expect(
    library.factImport({ bundle: [{ text: 'a' }, { text: 'b', importance: 3 }] }),
  ).rejects.toThrow('Fact 2: `importance`');

  const { path } = await library.factPromote({ id: fact.id, title: 'Tank code' });
  expect([vault.read(path).includes(TEXT), vault.read('wiki/index.md').includes(path)]).toEqual([
    true,
    true,
  ]);
  expect((await library.recall({ text: 'zebrafish' })).total).toBe(0);
});

test('only its writer or a maintainer forgets a fact, and the receipt has none of it', async () => {
  const [vault, library] = await configured();
  const [fact, second] = [
    await library.remember({ text: `## Zebrafish\n${TEXT}`, actor: 'bot' }),
    await library.remember({ text: 'Another', actor: 'bot' }),
  ];
  await library.query({ text: 'tank' });
  await expect(library.forget({ id: fact.id, reason: 'Asked', actor: 'other' })).rejects.toThrow(
    'only its writer, bot, or a maintainer',
  );
  await expect(
    library.forget({ id: fact.id, reason: `Wrong: ${TEXT}`, actor: 'bot' }),
  ).rejects.toThrow('The reason repeats');
  vault.remove(fact.path);
  expect(vault.commit().output).toContain('HR-014');
  vault.git('reset', '-q', '--hard');

  const bundle = await library.factExport();
  const done = await library.forget({ id: fact.id, reason: 'Asked', actor: 'bot' });
  expect(done).toMatchObject({
    inHistory: true,
    receipt: { actor: 'bot', reason: 'Asked' },
    notices: [expect.stringContaining('history still holds')],
  });
  const cached = readdirSync(vault.path('.vault/cache'), { recursive: true }).map((name) =>
    vault.path(`.vault/cache/${name}`),
  );
  expect(
    cached.filter(
      (file) => statSync(file).isFile() && /zebrafish/i.test(readFileSync(file, 'latin1')),
    ),
  ).toEqual([]);
  expect(JSON.stringify(vault.contents())).not.toMatch(/zebrafish/i);
  expect((await library.query({ text: 'zebrafish', asOf: fact.commit })).total).toBe(0);
  await expect(library.undo({ revision: done.commit })).rejects.toThrow('does not bring it back');
  expect((await library.lint({ range: `${done.commit}^..${done.commit}` })).errors).toBe(0);

  expect((await library.factImport({ bundle })).results.map(({ action }) => action).sort()).toEqual(
    ['duplicate', 'forgotten'],
  );
  await library.forget({ id: second.id, reason: 'Asked', actor: 'keeper' });
  expect(vault.git('log', '-1')).toContain('Vault-Override: delete');
  vault.addPage('leak', page('Leak'));
  await (await vault.given().open()).forget({ id: 'leak', reason: 'Asked', actor: 'keeper' });
  expect(vault.read('wiki/index.md')).not.toContain('leak');
});

test('a fact in any script is forgotten, unless the reason repeats it', async () => {
  const [, library] = await configured();
  const text = 'Сервер стоит в подвале главного здания.';
  const { id } = await library.remember({ text });
  await expect(library.forget({ id, reason: `Неверно: ${text}` })).rejects.toThrow('repeats');
  expect(await library.forget({ id, reason: 'Устарело' })).toMatchObject({ inHistory: true });
});

test('a purge leaves the text in no object, and sync does not bring it back', async () => {
  const [server, vault, other] = await sharedVault(2);
  const library = await vault.open();
  const start = vault.head();
  await library.query({ text: TEXT });
  const fact = await library.remember({ text: TEXT });
  await library.edit({ ref: fact.id, append: 'And the spare key hangs behind it.', reason: TEXT });
  await library.remember({ text: 'This one stays as it is.' });
  vault.git('tag', '-am', 'First', 'v1');
  await library.sync();
  other.cli('sync');
  other.cli('remember', 'Only in the old clone');

  const args = ['forget', fact.id, '--reason', 'Asked', '--purge'];
  const { stdout } = vault.run('sh', ['-c', 'command -v git']);
  const bare = new Folder().writeAll({
    git: `#!/bin/sh\n[ "$1" = filter-repo ] && exit 1\nPATH='${process.env.PATH}' exec ${stdout.trim()} "$@"\n`,
  });
  vault.env = { PATH: `${bare.root}:${process.env.PATH}` };
  expect(vault.cli(...args).output).toContain('apt install git-filter-repo');
  expect(vault.exists(fact.path)).toBe(true);
  vault.env = {};

  const { purge, inHistory } = vault.json(...args);
  expect([purge.verified, inHistory]).toEqual([true, false]);
  expect(purge.steps.join()).toContain('git push --force --all origin');
  const objects = () => vault.git('cat-file', '--batch-all-objects', '--batch');
  expect(objects()).not.toMatch(/zebrafish|spare key/);
  expect(vault.git('merge-base', start, 'HEAD')).toBe(start);
  expect([vault.json('recall').total, vault.json('audit', 'verify').intact, vault.dirty()]).toEqual(
    [1, true, ''],
  );

  expect(vault.cli('sync').output).toContain('was purged here');
  expect(vault.json(...args).purge.verified).toBe(true);
  vault.git('push', '-q', '--force', '--all', 'origin');
  expect(other.cli('sync').output).toContain("was purged from the remote's history");
  expect(other.run('git', ['pull', '--no-rebase', '--no-edit']).output).toContain(
    'was forgotten, and has come back',
  );
  other.given();
  expect([other.json('recall', 'zebrafish').total, other.cli('sync').status]).toEqual([0, 1]);
  expect(server.git('log', '-p', '--branches')).not.toContain('zebrafish');
});

test('a purge names the pages that repeat the text', async () => {
  const [vault, library] = await configured();
  const fact = await library.remember({ text: TEXT });
  const { path } = await library.factPromote({ id: fact.id, title: 'Tank code' });
  const { status, output } = vault.cli('forget', fact.id, '--reason', 'Asked', '--purge');
  expect([status, vault.read(path).includes(TEXT)]).toEqual([1, true]);
  expect(output).toContain(`${path} repeats the text`);
});
