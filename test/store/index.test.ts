import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NO_FRONTMATTER, unreadablePage } from '../../src/markdown/facts.js';
import { Draft } from '../../src/store/draft.js';
import { addToIndex, listPages, unlistedPages } from '../../src/store/index/entries.js';
import { Page } from '../../src/vault/page.js';
import { day, newVault, page, rulesOf, SEED } from '../support/vault.js';
import { viewOf } from '../support/view.js';

const SMALL = { '.vault/config.yaml': 'rules: { HR-004: { index_warn: 40 } }' };
const isIndex = (path) => path.startsWith('wiki/index');
const draftOn = (view) => new Draft(view, day(), view, false);
const lengthOf = (bytes) => bytes.toString().split('\n').length - 1;

function pagesFrom(first, count) {
  const numbers = Array.from({ length: count }, (_, at) => first + at);
  return Object.fromEntries(
    numbers.map((n) => [`wiki/p${n}.md`, page(`P${n}`, { type: n % 5 ? 'concept' : 'entity' })]),
  );
}

test('100,000 entries are each listed once, in files that stay under the warning', async () => {
  const draft = draftOn(await viewOf({}));
  const facts = unreadablePage('', NO_FRONTMATTER);
  await listPages(
    draft,
    Array.from({ length: 100_000 }, (_, at) => new Page(`wiki/p${at}.md`, facts, {})),
  );
  const texts = [...draft.writes.values()].map(({ bytes }) => bytes.toString());
  expect(Math.max(...texts.map(lengthOf))).toBeLessThanOrEqual(250);
  const links = texts.flatMap((text) => text.match(/(?<=\[\[)[^|]+/g));
  expect(new Set(links).size).toBe(links.length);
  expect(links).toHaveLength(100_000 + texts.length - 1);
});

test('however pages arrive, all stay listed, no file grows too long, and no written line is lost', async () => {
  const prose = fc.array(
    fc.constantFrom(
      '## Ours',
      '### Below',
      'A sentence.',
      '- an item',
      '',
      '```\n- code\n```',
      '<!--\n\n- x\n\n-->',
    ),
    { maxLength: 40 },
  );
  await fc.assert(
    fc.asyncProperty(
      prose,
      fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1, maxLength: 5 }),
      async (blocks, batches) => {
        const written = blocks.map((block, at) =>
          /^[A-z#-]/.test(block) && !block.includes('\n') ? `${block} ${at}` : block,
        );
        let view = await viewOf({
          ...SMALL,
          'wiki/index.md': `# Index\n\n## Concepts\n\n${written.join('\n\n')}\n`,
        });
        let count = 0;
        for (const batch of batches) {
          const draft = draftOn(view);
          for (const [path, text] of Object.entries(pagesFrom(count, batch))) draft.put(path, text);
          count += batch;
          await addToIndex(draft);
          view = draft.view;
        }
        expect(await unlistedPages(view)).toEqual([]);
        const texts = await Promise.all(
          view.pagePaths.filter(isIndex).map((path) => view.text(path)),
        );
        expect(Math.max(...texts.map(lengthOf))).toBeLessThanOrEqual(40);
        for (const block of written) expect(texts.join('\n')).toContain(block);
      },
    ),
    { ...SEED, numRuns: 25 },
  );
});

test('adding a page normally changes one index file, at any depth', async () => {
  const start = draftOn(await viewOf({ ...SMALL, ...pagesFrom(0, 1100) }));
  await addToIndex(start);
  let { view } = start;
  const changed = [];
  for (let at = 0; at < 40; at++) {
    const draft = draftOn(view);
    draft.put(`wiki/new${at}.md`, page(`New ${at}`));
    await addToIndex(draft);
    changed.push([...draft.writes.keys()].filter(isIndex).length);
    view = draft.view;
  }
  const { parts } = await view.links.index();
  expect([...parts.values()].some((parent) => parent && parent !== 'wiki/index.md')).toBe(true);
  expect(changed.filter((files) => files === 1).length).toBeGreaterThanOrEqual(37);
  expect(await unlistedPages(view)).toEqual([]);
});

test('index-update adds what is missing, and changes nothing that people wrote', async () => {
  const vault = await newVault();
  vault.replace(
    'wiki/index.md',
    '## Concepts\n',
    '$&\nOur favourites first.\n\n* [[a]]: our own words\n  on two lines\n\nA closing remark.\n',
  );
  vault
    .writeAll({
      'wiki/a.md': page('A'),
      'wiki/b.md': page('B]] | x', { summary: '"One\\n## [[two]]"' }),
    })
    .given();
  const before = vault.read('wiki/index.md');
  expect(vault.json('index-update')).toMatchObject({ added: ['wiki/b.md'], commit: vault.head() });
  expect(vault.read('wiki/index.md')).toBe(
    before.replace('two lines\n', '$&- [[wiki/b.md|B)) / x]] — One \\#\\# \\[\\[two\\]\\]\n'),
  );
  expect(vault.json('index-update')).toMatchObject({ added: [], commit: null });
});

test('index-rebuild regenerates, keeps written summaries and unsaved prose, and is stable', async () => {
  const vault = (await newVault()).writeAll({
    ...pagesFrom(0, 300),
    'wiki/index-old.md': page('Old part', { type: 'index' }, '- [[p1]] — our words'),
  });
  vault.append('wiki/index.md', '- [[gone]]\n- [[index-old]]\n');
  vault.given().append('wiki/index.md', '\nHalf a thought\n');
  const library = await vault.open();
  await library.indexRebuild();
  expect(
    vault.git('grep', '-h', '-e', 'gone', '-e', 'our words', '-e', 'Half', 'HEAD', '--', 'wiki'),
  ).toBe('- [[wiki/p1.md|P1]] — our words');
  expect(vault.git('diff', '-U0').match(/^(?!\+{3}|-{3})[-+].+/gm)).toEqual(['+Half a thought']);
  expect(new Set(rulesOf(await library.lint()))).toEqual(new Set(['SR-003', 'orphan']));
  expect(await library.indexRebuild()).toMatchObject({ files: [], commit: null });
});

test('a finding that moves with its entry into a part is not new', async () => {
  const vault = await newVault();
  vault.replace('.vault/config.yaml', 'broken-link: warning', 'broken-link: error');
  vault.replace('wiki/index.md', '## Concepts\n', `$&\n- [[gone]]\n${'- a remark\n'.repeat(260)}`);
  expect(await (await vault.given().open()).indexSplit()).toMatchObject({
    files: ['wiki/index-concepts-2.md', 'wiki/index-concepts.md', 'wiki/index.md'],
    findings: [],
  });
});
