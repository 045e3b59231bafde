import { beforeAll, expect, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { day, newVault, outside, page, rulesOf } from '../support/vault.js';

const PATH = 'wiki/concepts/cache.md';
const BODY = 'Intro.\n\n## Reads\n\n- one\n- two\n\n## Writes\n\nIt   goes\nthrough. Twice. Twice.';
const TEXT = page(
  'Cache',
  { updated: `${day(-9)} # checked`, summary: "'Old words'", odd: '{keep:  this}' },
  BODY,
);
let base;

beforeAll(async () => {
  base = await newVault();
  base
    .writeAll({ [PATH]: TEXT, 'wiki/concepts/queue.md': page('Queue') })
    .given()
    .cli('index-update');
});

async function opened() {
  const vault = base.copy();
  return [vault, await vault.open()];
}

test.each([
  [{ append: 'End.' }, /$/, '\nEnd.\n'],
  [{ append: '- three', section: 'Reads' }, '- two\n', '- two\n- three\n'],
  [{ prepend: 'First.' }, 'Intro.', 'First.\n\nIntro.'],
  [{ section: 'reads', body: 'None.' }, '- one\n- two', 'None.'],
  [{ section: 'Reads', body: '## Reads\nNone.\n' }, '\n- one\n- two', 'None.'],
  [{ body: '# Cache\n\nNew.', force: true }, BODY, 'New.'],
  [{ find: 'Intro', replace: "$& and $'" }, 'Intro', "$$& and $$'"],
  [{ find: 'Cache', replace: 'Caches' }, '# Cache', '# Caches'],
  [
    { find: ['It goes through.', 'one'], replace: ['Direct.', 'uno'] },
    /one([^]*)It {3}goes\nthrough\./,
    'uno$1Direct.',
  ],
])('%j changes its own text and the date', async (input, from, to) => {
  const [vault, library] = await opened();
  const result = await library.edit({ ref: 'cache', ...input });
  expect(vault.read(PATH)).toBe(TEXT.replace(from, to).replace(day(-9), day()));
  expect([result, vault.dirty()]).toMatchObject([
    { id: 'cache', path: PATH, hash: vault.git('hash-object', PATH), commit: vault.head() },
    '',
  ]);
  expect(vault.read('wiki/log.md')).toContain(`## [${day()}] edit | Cache`);
});

test('properties are set and unset in place, and the index entry follows', async () => {
  const [vault, library] = await opened();
  await library.edit({
    ref: PATH,
    set: [
      'title=1984',
      "summary=It's new",
      'tags=type/concept, tool/git',
      'size=3',
      'see=[[queue]]',
    ],
    unset: 'odd',
  });
  const properties = TEXT.replace('"Cache"', '"1984"')
    .replace('Old words', "It''s new")
    .replace('type/concept', '$&, tool/git');
  expect(vault.read(PATH)).toBe(
    properties.replace('odd: {keep:  this}', 'size: 3\nsee: "[[queue]]"'),
  );
  expect(vault.read('wiki/index.md')).toContain(`- [[${PATH}|1984]] — It's new\n`);
  expect(await library.edit({ ref: PATH, set: { size: 3 } })).toMatchObject({
    commit: null,
    files: [],
  });
});

test.each([
  [{ find: ['Intro', 'Twice'], replace: ['a', 'b'] }, 'ambiguous', /2 times[^]*line \d+: through/],
  [{ find: 'goes right through', replace: 'x' }, 'not_found', /nearest lines[^]*through/],
  [{ section: 'Absent', append: 'x' }, 'not_found', /Reads; Writes/],
  [{ section: 'Cache', body: 'New.' }, 'invalid_input', /--if-hash.*--force/],
  [{ body: 'New.' }, 'invalid_input', /--if-hash.*--force/],
  [{ body: page('Other'), force: true }, 'invalid_input', /second block/],
  [{ append: 'x', ifHash: 'a'.repeat(40) }, 'stale_content', /has changed/],
  [{ set: 'status=finished' }, 'rule_violation', /HR-002/],
  [{ set: 'title=queue' }, 'rule_violation', /HR-006/],
  [{ body: '', force: true }, 'rule_violation', /HR-014/],
  [{ set: { nested: { a: 1 } } }, 'invalid_input', /nested/],
  [{ ref: 'AGENTS.md', append: 'x' }, 'rule_violation', /HR-012/],
  [{}, 'invalid_input', /Say what to change/],
])('%j is refused with %s, and nothing changes', async (input, code, message) => {
  await expect((await base.open()).edit({ ref: 'cache', ...input })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
  expect(base.dirty()).toBe('');
});

test('a hash from read allows one write, and text can come from standard input', async () => {
  const [vault] = await opened();
  const { hash } = vault.json('read', 'cache');
  const write = () =>
    vault.run(process.execPath, [CLI_PATH, 'edit', 'cache', '--body', '-', '--if-hash', hash], {
      input: '\ufeffNew.\r\nText.\r\n',
    });
  expect([write().status, write().status]).toEqual([0, 1]);
  expect(vault.read(PATH)).toMatch(/---\n\nNew\.\nText\.\n$/);
});

test('text is not appended inside a fence that was left open', async () => {
  const [vault, library] = await opened();
  await library.edit({ ref: 'queue', append: '```sh\nopen' });
  await library.edit({ ref: 'queue', append: '[[cache]]' });
  expect(vault.read('wiki/concepts/queue.md')).toMatch(/open\n```\n\n\[\[cache\]\]\n$/);
});

test('frontmatter that does not parse is never edited', async () => {
  const [vault, library] = await opened();
  vault.write(PATH, TEXT.replace('"Cache"', '[Cache'));
  await expect(library.edit({ ref: PATH, set: 'owner=me' })).rejects.toMatchObject({
    code: 'unreadable',
  });
});

test("a page's uncommitted edits stay uncommitted, and are saved before being overwritten", async () => {
  const [vault, library] = await opened();
  vault.replace(PATH, 'Intro.', 'Intro. Half a thou');
  await library.edit({ ref: PATH, append: 'End.' });
  expect(vault.git('diff', '-U0').match(/^[-+]\w.*/gm)).toEqual(['-Intro.', '+Intro. Half a thou']);
  expect(await library.edit({ ref: PATH, find: 'a thou', replace: 'a thought' })).toMatchObject({
    commit: null,
    notices: [expect.stringContaining('uncommitted')],
  });
  await expect(
    library.edit({ ref: PATH, find: 'a thought', replace: 'x', set: 'status=finished' }),
  ).rejects.toMatchObject({ code: 'rule_violation' });
  const { notices } = await library.edit({ ref: PATH, body: 'New.', force: true });
  expect(vault.git('show', /git show (\w+)/.exec(notices[0])[1])).toContain('Half a thought');
});

test('new makes a valid page from the template, in the folder of its type', async () => {
  const [vault, library] = await opened();
  const { path } = await library.new({
    type: 'decision',
    title: 'Use "Postgres": $& ]] #1',
    tag: 'domain/data',
  });
  expect(path).toBe('memory/decisions/use-postgres-1.md');
  expect(vault.read(path)).toMatch(
    /status: draft\ntags:\n {2}- type\/decision\n {2}- domain\/data\n[^]*## Context[^]*## Consequences/,
  );
  expect((await library.new({ type: 'decision', title: 'Use Postgres 1' })).id).toMatch(
    /^use-postgres-1-\w{6}$/,
  );
  await library.new({
    type: 'entity',
    title: '缓存',
    body: '---\nowner: us\n---\nText.',
    summary: 'Fast.',
  });
  expect(vault.read('wiki/entities/缓存.md')).toMatch(
    /^---\n[^#]*owner: us\n[^#]*---\n\n# 缓存\n\nText\.\n$/,
  );
  expect(vault.read('wiki/index.md')).toContain(
    '## Entities\n\n- [[wiki/entities/缓存.md|缓存]] — Fast.\n',
  );
  expect([rulesOf(await library.lint(), 'error'), vault.dirty()]).toEqual([[], '']);
  await expect(library.new({ type: 'entity', title: 'CACHE' })).rejects.toMatchObject({
    code: 'exists',
  });
  await expect(library.new({ type: 'concpet', title: 'A' })).rejects.toThrow(
    'Did you mean `concept`',
  );
});

test('link and unlink keep a typed relation, whose target must exist', async () => {
  const [vault, library] = await opened();
  await library.link({ ref: 'cache', target: 'Queue', relation: 'supersedes' });
  expect(vault.read(PATH)).toContain('supersedes:\n  - "[[wiki/concepts/queue.md]]"\n---');
  expect(
    (await library.link({ ref: 'cache', target: '[[queue]]', relation: 'supersedes' })).commit,
  ).toBeNull();
  expect((await library.links({ ref: 'queue' })).relations).toEqual([
    { relation: 'supersedes', direction: 'in', path: PATH },
  ]);
  await expect(library.link({ ref: 'cache', target: 'absent' })).rejects.toMatchObject({
    code: 'not_found',
  });
  await library.unlink({ ref: 'cache', target: 'queue' });
  expect(vault.read(PATH)).toBe(TEXT);
  await expect(library.unlink({ ref: 'cache', target: 'queue' })).rejects.toMatchObject({
    code: 'not_found',
  });
});

test('attach keeps the file in raw/ once, and links to it', async () => {
  const [vault, library] = await opened();
  const image = Buffer.from([137, 80, 78, 71, 0, 13, 10]);
  await library.attach({ ref: 'cache', file: outside('a chart.png', image) });
  expect((await library.attach({ ref: 'queue', file: outside('copy.png', image) })).source).toBe(
    'raw/a chart.png',
  );
  expect([
    vault.bytes('raw/a chart.png'),
    vault.read(PATH).endsWith('\n\n![[raw/a chart.png]]\n'),
    vault.dirty(),
  ]).toEqual([image, true, '']);
});

test('review lists drafts and promotes one, and archive retires it', async () => {
  const [vault, library] = await opened();
  const { path } = await library.new({ type: 'concept', title: 'Plan', tag: 'lifecycle/draft' });
  expect((await library.review()).results).toMatchObject([{ path }]);
  expect((await library.review({ ref: 'plan', actor: 'platform-team' })).findings).toEqual([]);
  expect(vault.read(path)).toMatch(
    /status: active\n[^]*lifecycle\/active\n[^]*reviewed_by: platform-team\n/,
  );
  await library.archive({ ref: 'plan', supersededBy: 'cache' });
  expect(vault.read(path)).toMatch(
    /status: archived\n[^]*lifecycle\/archived\n[^]*superseded_by:\n {2}- "\[\[wiki\/concepts\/cache\.md/,
  );
});

test('a batch is one commit, or none', async () => {
  const [vault, library] = await opened();
  const operations = [
    { op: 'new', type: 'concept', title: 'Write log' },
    { op: 'link', ref: 'cache', target: 'Write log' },
    { op: 'move', ref: 'write-log', path: 'journal' },
  ];
  const head = vault.head();
  await expect(
    library.batch({ operations: [...operations, { op: 'edit', ref: 'absent', append: 'x' }] }),
  ).rejects.toThrow('Operation 4 of 4');
  expect(
    vault.cli('batch', outside('a.json', JSON.stringify(operations)), '--dry-run').stdout,
  ).toContain('+++ b/wiki/concepts/journal.md');
  expect([vault.head(), vault.dirty()]).toEqual([head, '']);
  expect(vault.json('batch', outside('a.json', JSON.stringify(operations))).results).toHaveLength(
    3,
  );
  expect([
    vault.git('rev-parse', 'HEAD^'),
    vault.read(PATH).includes('[[wiki/concepts/journal.md]]'),
    vault.dirty(),
  ]).toEqual([head, true, '']);
});
