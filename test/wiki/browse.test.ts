import { parseDocument } from 'htmlparser2';
import { beforeAll, expect, test } from 'vitest';
import { day, Folder, newVault, page } from '../support/vault.js';

let vault, library, start;

beforeAll(async () => {
  vault = (await newVault()).writeAll({
    'wiki/concepts/a.md': page(
      'Page Cache',
      { updated: day(-20), owner: '[ops, dev]', supersedes: '"[[b]]"' },
      'See [[b#Nowhere]] and [[absent]].',
    ),
    'wiki/concepts/b.md': page(
      'B <script> "x"',
      { status: 'draft', tags: '[type/concept, domain/data]' },
      'Then [[c]].\n\nA page cache, `page cache`, page caches.',
    ),
    'wiki/entities/c.md': page('C', { type: 'entity' }, '#inline'),
    'memory/notes/d.md': 'No frontmatter. [[a|Page Cache]]\n',
  });
  library = await vault.given().open();
  start = (await library.indexUpdate()).commit;
  vault.append('wiki/entities/c.md', 'More.\n');
});

test.each([
  [{}, 'dabc'],
  [{ folder: 'wiki/concepts' }, 'ab'],
  [{ glob: 'wiki/*/[bc].md' }, 'bc'],
  [{ type: 'entity' }, 'c'],
  [{ status: ['draft', 'review'] }, 'b'],
  [{ tag: 'domain' }, 'b'],
  [{ tag: '#inline' }, 'c'],
  [{ where: ['owner=Dev', 'supersedes=b'] }, 'a'],
  [{ where: 'owner' }, 'a'],
  [{ since: '7d' }, 'dbc'],
  [{ since: 'HEAD' }, 'c'],
  [{ folder: 'wiki', limit: 2, offset: 1 }, 'bc'],
])('list %j gives %s', async (input, ids) => {
  const { results } = await library.list(input);
  expect(
    results
      .map(({ id }) => id)
      .filter((id) => id.length === 1)
      .join(''),
  ).toBe(ids);
});

test('a list says how to get its next page, and tags are counted', async () => {
  expect(await library.list({ folder: 'wiki', limit: 2 })).toMatchObject({ total: 3, next: 2 });
  expect((await library.tags()).results[0]).toEqual({
    tag: 'type/concept',
    count: 3,
    approved: true,
  });
  await expect(library.list({ since: '01/03/2026' })).rejects.toThrow('ambiguous');
});

test('links gives both directions, relations, unlinked mentions and neighbours', async () => {
  expect(await library.links({ ref: 'Page Cache', depth: 2 })).toMatchObject({
    outgoing: [
      { relation: 'supersedes' },
      { path: 'wiki/concepts/b.md', fragment: 'Nowhere' },
      { path: null, status: 'missing' },
    ],
    backlinks: [
      { path: 'memory/notes/d.md', line: 1, context: 'No frontmatter. [[a|Page Cache]]' },
    ],
    relations: [{ relation: 'supersedes', direction: 'out', path: 'wiki/concepts/b.md' }],
    mentions: [{ path: 'wiki/concepts/b.md', line: 14, column: 3 }],
    neighbours: [
      { distance: 1 },
      { distance: 1 },
      { path: 'wiki/entities/c.md', distance: 2, via: 'wiki/concepts/b.md' },
    ],
  });
  const plain = new Folder().writeAll({ 'a.md': '[[缓存]] 和缓存\n', '缓存.md': 'Text.\n' });
  expect(plain.json('links', '缓存').totals).toEqual({
    outgoing: 0,
    backlinks: 1,
    relations: 0,
    mentions: 1,
  });
});

test('the graph comes as JSON, Mermaid and SVG, and a title stays text', async () => {
  expect((await library.graph({ ref: 'c' })).edges).toEqual([
    { from: 'wiki/concepts/b.md', to: 'wiki/entities/c.md' },
  ]);
  expect(vault.cli('graph', 'c', '--format', 'mermaid').stdout).toBe(
    'graph LR\n  n0["B #60;script#62; #34;x#34;"]\n  n1["C"]\n  n0 --> n1\n',
  );
  const [svg] = parseDocument((await library.graph({ ref: 'c', format: 'svg' })).drawing, {
    xmlMode: true,
  }).children;
  const groups = svg.children.filter(({ name }) => name === 'g');
  expect(
    groups.map(({ children }) => children[2].children.map(({ data }) => data).join('')),
  ).toEqual(['B <script> "x"', 'C']);
  expect(svg.attribs.viewBox).toMatch(/^(-?\d+ ?){4}$/);
});

test('history follows renames, with actor, reason, diffs and log entries', async () => {
  const copy = vault.copy();
  const own = await copy.open();
  await own.new({ type: 'concept', title: 'Twin' });
  await own.new({ type: 'concept', title: 'Plan', actor: 'one' });
  await own.edit({ ref: 'plan', append: 'Step.', actor: 'two', reason: 'A step\nwas missing' });
  await own.move({ ref: 'plan', path: 'wiki/entities/scheme.md', actor: 'three' });
  const { results, log } = copy.json('blame', 'scheme');
  expect(results).toMatchObject([
    { version: 3, actor: 'three', operation: 'move', path: 'wiki/entities/scheme.md' },
    { version: 2, actor: 'two', reason: 'A step was missing', path: 'wiki/concepts/plan.md' },
    { version: 1, actor: 'one', reason: 'Plan' },
  ]);
  expect(log.map(({ operation }) => operation)).toEqual(['move', 'edit', 'new']);
  for (const diff of ['1..3', '2', `${results[2].commit}..`, `${start}..2`])
    expect((await own.history({ ref: 'scheme', diff })).diff).toContain('\n+Step.\n');
});
