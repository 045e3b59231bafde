// move, split, merge and undo.
import { expect, test } from 'vitest';
import { day, newVault, outside, page, rulesOf } from '../support/vault.js';

const OLD = { updated: day(-9) };
const linkFaults = async (library) =>
  rulesOf(await library.lint()).filter((rule) => /link|anchor|HR-/.test(rule));

async function vaultWith(files) {
  const vault = (await newVault()).writeAll(files).given();
  const library = await vault.open();
  await library.indexUpdate();
  return [vault, library];
}

const CACHE = page('Cache', OLD, '## Reads\n\n[[cache#Reads]] [q](./queue.md) Text. ^note');
const QUEUE = page(
  'Queue',
  { ...OLD, related: "['[[cache]]']" },
  '[[cache#Reads|reads]] ![[Cache#^note]] [c](cache.md#Reads "tip") `[[cache]]`\n\n| a |\n| - |\n| [[wiki/concepts/cache.md\\|c]] |',
);
const LINKED = { 'wiki/concepts/cache.md': CACHE, 'wiki/concepts/queue.md': QUEUE };

test('move rewrites links by what they lead to, and repairs those that the new name would capture', async () => {
  const other = {
    'memory/notes/page store.md': 'Another.\n',
    'wiki/entities/a.md': page('A', OLD, '[[page store]]'),
  };
  const [vault, library] = await vaultWith({ ...LINKED, ...other });
  await library.move({ ref: 'cache', path: 'wiki/entities/page store' });
  const to = 'wiki/entities/page store';
  expect(vault.read('wiki/concepts/queue.md')).toBe(
    page(
      'Queue',
      { ...OLD, related: `['[[${to}]]']` },
      `[[${to}#Reads|reads]] ![[${to}#^note]] [c](../entities/page%20store.md#Reads "tip") \`[[cache]]\`\n\n| a |\n| - |\n| [[${to}.md\\|c]] |`,
    ),
  );
  expect(vault.read(`${to}.md`)).toBe(
    page('Cache', OLD, `## Reads\n\n[[${to}#Reads]] [q](../concepts/queue.md) Text. ^note`),
  );
  expect(vault.read('wiki/entities/a.md')).toBe(page('A', OLD, '[[memory/notes/page store]]'));
  expect([await linkFaults(library), vault.dirty()]).toEqual([[], '']);
});

test('a move that would lose or overwrite something is refused', async () => {
  const [vault, library] = await vaultWith({ ...LINKED, 'raw/a.md': 'A.\n' });
  for (const [ref, path, code] of [
    ['cache', 'QUEUE', 'exists'],
    ['cache', './cache.md', 'rule_violation'],
    ['cache', '../cache.md', 'outside_vault'],
    ['cache', '.git/cache.md', 'outside_vault'],
    ['cache', 'wiki/a#b.md', 'invalid_input'],
    ['raw/a.md', 'raw/b.md', 'rule_violation'],
  ]) {
    await expect(library.move({ ref, path })).rejects.toMatchObject({ code });
  }
  expect(vault.dirty()).toBe('');
});

test('split moves the largest sections out, with their footnotes and the links to them', async () => {
  const section = (name, count) =>
    `## ${name}\n\n${Array.from({ length: count }, (_, at) => `- ${name} ${at}`).join('\n')}`;
  const body = `[[#Deep]] Lead.[^a]\n\n${section('Small', 20)}\n\n${section('Big', 140)}\n\n### Deep\n\n[[#Small]][^b] ^id\n\n${section('Last', 130)}\n\n[^a]: First.\n[^b]: Second.`;
  const [vault, library] = await vaultWith({
    'wiki/long.md': page('Long', OLD, body),
    'wiki/a.md': page('A', OLD, '[[long#Deep]] [[long#^id]] [[long#Small]]'),
  });
  const { parts } = await library.split({ ref: 'long' });
  expect(parts).toEqual(['wiki/long-big.md', 'wiki/long-last.md']);
  expect(vault.read('wiki/a.md')).toBe(
    page('A', OLD, '[[long-big#Deep]] [[long-big#^id]] [[long#Small]]'),
  );
  expect(vault.read(parts[0])).toMatch(
    /title: "Long: Big"[^]*\[\[long#Small\]\]\[\^b\] \^id\n\n\[\^b\]: Second\.\n$/,
  );
  expect(vault.read('wiki/long.md')).toMatch(
    /## Big\n\nMoved to \[\[wiki\/long-big\.md\|Long: Big\]\]\.\n[^]*\[\^a\]: First\.\n$/,
  );
  const all = ['wiki/long.md', ...parts].map((path) => vault.read(path)).join('');
  expect(body.split('\n').filter((line) => !line.includes('[[#') && !all.includes(line))).toEqual(
    [],
  );
  expect([await linkFaults(library), vault.dirty()]).toEqual([[], '']);
});

test('merge adds one page to another, archives it and redirects its links', async () => {
  const [vault, library] = await vaultWith({
    'wiki/a.md': page(
      'Caches',
      { ...OLD, tags: '[type/concept, tool/git]' },
      '## Reads\n\nFrom A.[^1]\n\n[^1]: Note A.',
    ),
    'wiki/b.md': page('Caching', OLD, 'From B.[^1]\n\n[^1]: Note B.'),
    'wiki/c.md': page('C', OLD, '[[a#Reads]] [[Caches]]'),
  });
  await library.merge({ ref: 'a', into: 'b' });
  expect(vault.read('wiki/b.md')).toBe(
    page(
      'Caching',
      { tags: '[type/concept, tool/git]' },
      'From B.[^1]\n\n[^1]: Note B.\n\n## Caches\n\n### Reads\n\nFrom A.[^1-2]\n\n[^1-2]: Note A.',
    ),
  );
  expect(vault.read('wiki/a.md')).toMatch(/status: archived[^]*superseded_by[^]*From A/);
  expect(vault.read('wiki/c.md')).toBe(page('C', OLD, '[[b#Reads|a]] [[b|Caches]]'));
  expect(await linkFaults(library)).toEqual([]);

  await library.undo();
  expect(
    [vault.read('wiki/a.md'), vault.read('wiki/b.md'), vault.read('wiki/c.md')].join(''),
  ).toMatch(/status: active[^]*Note A[^]*Note B\.\n---[^]*\[\[a#Reads\]\] \[\[Caches\]\]\n$/);
});

test('undo reverses an earlier edit and keeps later ones, or refuses', async () => {
  const [vault, library] = await vaultWith(LINKED);
  const first = await library.edit({ ref: 'cache', append: 'One.' });
  const second = await library.edit({ ref: 'cache', append: 'Two.', set: 'owner=us' });
  await library.edit({ ref: 'cache', find: 'Two.', replace: 'Deux.' });
  await expect(library.undo({ revision: second.commit })).rejects.toMatchObject({
    code: 'conflict',
  });
  await library.undo({ revision: first.commit });
  expect(vault.read('wiki/concepts/cache.md')).toMatch(/owner: us[^]*\^note\n\nDeux\.\n$/);
  await library.undo();
  await library.undo();
  expect(vault.read('wiki/concepts/cache.md')).toBe(CACHE.replace(day(-9), day()));
  expect(vault.json('lint', '--range', `${first.commit}..`).errors).toBe(0);
});

test("undo moves a page back, with links made since, and takes a named actor's own operation", async () => {
  const [vault, library] = await vaultWith(LINKED);
  await library.move({ ref: 'cache', path: 'wiki/entities/store.md', actor: 'one' });
  await library.new({ type: 'note', title: 'Later', body: '[[store]]', actor: 'two' });
  await library.undo({ actor: 'one' });
  expect(vault.contents()).toMatchObject(LINKED);
  expect([
    vault.read('memory/notes/later.md').endsWith('[[cache]]\n'),
    await linkFaults(library),
  ]).toEqual([true, []]);
});

test('undo of an ingest stays within the rules: the source and log stay, and the page is archived', async () => {
  const [vault, library] = await vaultWith(LINKED);
  await library.ingest({ files: [outside('a.md', '# Alpha\n')] });
  expect((await library.undo()).archived).toEqual(['wiki/sources/alpha.md']);
  expect([
    vault.exists('raw/a.md'),
    vault.read('wiki/sources/alpha.md').includes('status: archived'),
    await linkFaults(library),
  ]).toEqual([true, true, []]);
  expect(vault.read('wiki/log.md')).toMatch(/ingest \| Alpha[^]*undo \| /);
});

test('merge keeps anchors, reference links and relations meaning what they meant', async () => {
  const [vault, library] = await vaultWith({
    'wiki/k.md': page('K', OLD, '## Risks\n\nK. ^id\n\n[r]\n\n[r]: https://example.com/k'),
    'wiki/l.md': page(
      'L',
      { ...OLD, aliases: '[Ell]', supersedes: '"[[u]]"' },
      '## Risks\n\n[[#Risks]] ^id\n\n[docs][r] [r] `[r]`\n\n[r]: https://example.com/l',
    ),
    'wiki/u.md': page('U', OLD, '![[l#Risks]] ![[l]] [t](l.md#^id)'),
  });
  await library.merge({ ref: 'l', into: 'k' });
  expect(vault.read('wiki/u.md')).toBe(page('U', OLD, '![[k#L#Risks]] ![[k#L]] [t](k.md#%5Eid-2)'));
  expect(vault.read('wiki/k.md')).toContain(
    '[[#L#Risks]] ^id-2\n\n[docs][r-2] [r][r-2] `[r]`\n\n[r-2]: https://example.com/l\n',
  );
  expect(vault.read('wiki/k.md')).toContain(
    'supersedes:\n  - "[[wiki/u.md]]"\naliases:\n  - Ell\n',
  );
  expect(await linkFaults(library)).toEqual([]);
  await expect(library.undo({ actor: 'somebody else' })).rejects.toMatchObject({
    code: 'not_found',
  });
});

test('sections that share a name can be split and named', async () => {
  const [, library] = await vaultWith({
    'wiki/a.md': page('A', OLD, '## Bases\n\n### bases\n\nOne.\n\n## Other\n\n## Other\n\nTwo.'),
  });
  expect((await library.read({ ref: 'a', section: 'Other@20' })).content).toBe(
    '## Other\n\nTwo.\n',
  );
  expect((await library.split({ ref: 'a' })).parts).toEqual(['wiki/a-bases.md']);
});
