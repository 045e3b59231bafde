import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { estimateTokens } from '../../src/markdown/tokens.js';
import { makeDocx, makePdf } from '../support/documents.js';
import { day, Folder, newVault, outside, page, SEED } from '../support/vault.js';

let base, library;

const namesOf = ({ results }) => results.map(({ path }) => /([^/]*?)(\.md)?$/.exec(path)[1]);

beforeAll(async () => {
  base = await newVault();
  const pages = {
    pool: page(
      'Pooling',
      { tags: '[type/concept, domain/engineering]', owner: 'platform', confidence: 'low' },
      'The connection\npool is small. See [[ferry]].\n\n## Setup\n\n```py\nconnection = open(8080)\n```',
    ),
    swim: page(
      'Swimming',
      { type: 'entity', updated: day(-200), created: day(-300) },
      'The pool has a bus connection. ERR-4021 was seen.',
    ),
    ferry: page('Ferry', {}, 'It sails at noon, by the [[harbour]].'),
    harbour: page('Harbour', {}, 'Boats went home.'),
    'a-draft': page('Otter one', { status: 'draft' }, 'Otters float.'),
    'b-active': page('Otter two', { supersedes: '["[[swim]]"]' }, 'Otters float.'),
    'c-gone': page('Otter six', { status: 'archived' }, 'Otters float.'),
  };
  for (const [name, content] of Object.entries(pages)) base.addPage(name, content);
  base.write('raw/paper.pdf', await makePdf([['The quokka sleeps.']]));
  base.write('raw/memo.docx', makeDocx(['The wombat digs.']));
  library = await base.given().open();
});

test.each([
  [{ text: '"connection pool"' }, ['pool']],
  [{ text: '“bus connection”' }, ['swim']],
  [{ text: 'pool -bus' }, ['pool']],
  [{ text: 'pool -"connection pool"' }, ['swim']],
  [{ text: 'pool tag:domain/engineering' }, ['pool']],
  [{ text: 'pool -tag:domain' }, ['swim']],
  [{ text: 'pool type:entity' }, ['swim']],
  [{ text: 'owner:platform' }, ['pool']],
  [{ text: 'pool path:wiki/concepts/sw*' }, ['swim']],
  [{ text: 'pool path:memory' }, []],
  [{ text: 'noon:sails' }, ['ferry']],
  [{ text: 'connection lang:python' }, ['pool']],
  [{ text: 'connection lang:rust' }, []],
  [{ text: 'otters' }, ['b-active', 'a-draft']],
  [{ text: 'otters', archived: true }, ['b-active', 'a-draft', 'c-gone']],
  [{ text: 'otters status:archived' }, ['c-gone']],
  [{ text: 'where did they go' }, ['harbour']],
  [{ text: 'swiming' }, ['swim']],
  [{ text: 'quokka wombat' }, []],
  [{ text: 'quokka', raw: true }, ['paper.pdf']],
  [{ text: 'wombat', raw: true }, ['memo.docx']],
  [{ text: 'ERR-\\d{4}', regex: true }, ['swim']],
  [{ text: 'small', depth: 1 }, ['pool', 'ferry']],
  [{ text: 'small', depth: 2 }, ['pool', 'ferry', 'harbour']],
])('%j finds %j', async (request, names) => {
  expect(namesOf(await library.query(request))).toEqual(names);
});

test('a word that is in no page is mended, with a notice, and one that is in a page never is', async () => {
  expect(await library.query({ text: 'harbuor' })).toMatchObject({
    results: expect.arrayContaining([expect.objectContaining({ title: 'Harbour' })]),
    notices: [expect.stringContaining('"harbour" stood in')],
  });
  expect(namesOf(await library.query({ text: 'float' }))).not.toContain('harbour');
});

test('a pattern that would hang a backtracking engine is answered, and a bad one is named', async () => {
  const folder = await new Folder().writeAll({ 'a.md': `${'a'.repeat(50_000)}!\n` }).open();
  expect((await folder.query({ text: '^(a+)+$', regex: true })).results).toEqual([]);
  await expect(folder.query({ text: '(a', regex: true })).rejects.toMatchObject({
    code: 'invalid_input',
  });
});

test('the parts that --explain shows make the score', async () => {
  const { results } = await library.query({ text: 'connection pool otters', explain: true });
  expect(results).toHaveLength(4);
  for (const { score, explain } of results) {
    const sum = Object.values<number>(explain.parts).reduce((a, b) => a + b);
    expect(sum * explain.standing).toBeCloseTo(score, 2);
  }
});

test('--as-of and --since go by history', async () => {
  const vault = await newVault();
  const at = (offset) => ({ GIT_COMMITTER_DATE: `${day(offset)}T12:00:00` });
  vault.addPage('db', page('Database', {}, 'We use MySQL.'));
  vault.git('add', '-A');
  vault.commitStaged(['--amend', '--no-verify'], at(-10));
  const then = vault.head();
  vault.replace('wiki/concepts/db.md', 'MySQL', 'Postgres');
  const own = await vault.given().open();
  for (const asOf of [then, day(-5), '5d'])
    expect(await own.query({ text: 'mysql', asOf })).toMatchObject({ total: 1, asOf: then });
  expect((await own.query({ text: 'mysql' })).total).toBe(0);
  expect((await own.query({ text: 'postgres', since: '2d' })).total).toBe(1);
  expect((await own.query({ text: 'postgres', since: day(2) })).total).toBe(0);
  await expect(own.query({ text: 'mysql', asOf: day(-20) })).rejects.toMatchObject({
    code: 'not_found',
  });
});

test('a pack holds whole passages once, with citation, date, status, confidence and flags', async () => {
  const { pack } = await library.query({ text: 'connection pool', budget: 2000 });
  expect(pack).toContain(
    `updated: ${day()} · status: active · confidence: low\n\n> The connection\n> pool is small. See [[ferry]].\n`,
  );
  expect(pack).toMatch(
    /### \[\[wiki\/concepts\/swim.md\|Swimming]]\n\n.*\*\*stale\*\* · \*\*superseded\*\* by .*b-active/,
  );
  const repeated = await library.query({ text: 'otters', budget: 2000 });
  expect(repeated.pack.match(/Otters float/g)).toHaveLength(1);
  expect(base.cli('query', 'connection pool', '--budget', '2000').stdout.trim()).toBe(pack.trim());
});

test('a pack is never over its budget', async () => {
  const sizes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 500 }), async (budget) => {
      const { pack, tokens } = await library.query({ text: 'connection pool ferry', budget });
      sizes.add(tokens);
      expect(Math.max(tokens, estimateTokens(pack), pack.length / 3.5)).toBeLessThanOrEqual(budget);
    }),
    { ...SEED, numRuns: 30 },
  );
  expect(sizes.size).toBeGreaterThan(2);
});

test('related finds the page on the same subject, and never the page itself', async () => {
  const found = namesOf(await library.related({ ref: 'a-draft' }));
  expect(found).toEqual(['b-active']);
});

test('gaps lists unanswered questions by frequency, committed or not, until one is answered', async () => {
  const vault = await newVault();
  const own = await vault.open();
  for (const text of ['tapir', 'yak herds', 'Herd of yaks?']) await own.query({ text });
  await own.ingest({ files: [outside('a.md', 'One.')] });
  await own.query({ text: 'yak herd' });
  expect((await own.gaps()).results).toMatchObject([
    { text: 'yak herd', count: 3 },
    { text: 'tapir', count: 1 },
  ]);
  vault.addPage('yak', page('Yak'));
  await own.query({ text: 'yak herd' });
  expect((await own.gaps()).results).toMatchObject([{ text: 'tapir' }]);
});

test('eval reports its figures, saves a baseline, and exits 1 when they fall', () => {
  const vault = base.copy();
  const suite = outside(
    'suite.yaml',
    '\ufeffcases:\r- {query: otters, expected: [wiki/concepts/a-draft.md]}\r\n- {query: small, expected_tags: domain/engineering}\r\n',
  );
  expect(vault.json('eval', suite, '--save')).toMatchObject({
    cases: 2,
    precision: 0.1,
    recall: 1,
    mrr: 0.75,
    ndcg: 0.8155,
    latency: { median: expect.any(Number) },
  });
  expect(vault.cli('eval', suite).status).toBe(0);
  vault.replace('wiki/concepts/pool.md', 'small', 'big');
  expect(vault.cli('eval', suite)).toMatchObject({
    status: 1,
    output: expect.stringMatching(/recall.*0\.5/i),
  });
  const legacy = Buffer.from('cases:\n- {query: café, expected: pool}\n', 'latin1');
  expect(vault.cli('eval', outside('old.yaml', legacy)).stderr).toContain('Windows-1252');
  expect(vault.cli('eval', outside('bad.yaml', 'cases:\n- query: x\n'))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.yaml:2'),
  });
});

test('after any edits, and with a damaged index, answers equal those from no cache', async () => {
  const vault = await newVault();
  const own = await vault.open();
  const words = fc.array(fc.constantFrom('ant', 'bee', 'cow', 'doe', '\n\n## Eel\n\n'), {
    maxLength: 9,
  });
  const ask = async (one) => (await one.query({ text: 'ant bee eel', explain: true })).results;
  const uncached = async () => {
    const copy = vault.copy();
    copy.remove('.vault/cache');
    return ask(await copy.open());
  };
  const edits = fc.sample(fc.tuple(fc.nat(5), fc.option(words, { freq: 4 })), {
    ...SEED,
    numRuns: 16,
  });
  for (const [number, text] of edits) {
    const path = `memory/notes/n${number}.md`;
    if (text) vault.write(path, text.join(' '));
    else if (vault.exists(path)) vault.remove(path);
    expect(await ask(own)).toEqual(await uncached());
  }
  const expected = await uncached();
  expect(expected.length).toBeGreaterThan(1);
  const stored = readdirSync(vault.path('.vault/cache'), { recursive: true, withFileTypes: true });
  for (const file of stored.filter((entry) => entry.isFile())) {
    const path = `${file.parentPath}/${file.name}`.slice(vault.root.length);
    const bytes = vault.bytes(path);
    if (!file.name.startsWith('.')) vault.write(path, bytes.fill(7, bytes.length >> 1));
  }
  expect(vault.json('query', 'ant bee eel', '--explain').results).toEqual(expected);
});

test('a pack keeps a passage that differs by one word, puts a successor first, and cuts only an endless line', async () => {
  const claim = (seconds) =>
    `The billing gateway timeout for every card payment in all regions is ${seconds} seconds.`;
  const folder = await new Folder()
    .writeAll({
      'a.md': claim(30),
      'b.md': `---\nsupersedes: "[[a]]"\n---\n${claim(90)}`,
      'long.md': `${'Filler words. '.repeat(900)}A cassowary, ERR-4321.`,
    })
    .open();
  expect((await folder.query({ text: 'billing', budget: 900 })).pack).toMatch(
    /90 seconds[^]*30 seconds/,
  );
  expect((await folder.query({ text: 'cassowary', budget: 900 })).pack).toMatch(
    /excerpt of lines 1-1[^]*cassowary/,
  );
  expect(await folder.query({ text: 'billing', budget: 9 })).toMatchObject({
    pack: '',
    notices: [expect.stringContaining('b.md:4')],
  });
  expect((await folder.query({ text: 'ERR-\\d+', regex: true })).results[0].snippet).toContain(
    'ERR-4321',
  );
});

test('a question that its conditions emptied says so, and is no gap', async () => {
  const own = await base.clone().open();
  expect((await own.query({ text: 'six' })).notices).toEqual([
    expect.stringContaining('--archived'),
  ]);
  expect((await own.query({ text: 'ferry type:entity' })).notices).toEqual([
    expect.stringContaining('left none'),
  ]);
  await own.query({ text: 'z{9}', regex: true });
  expect((await own.gaps()).results).toEqual([]);
});
