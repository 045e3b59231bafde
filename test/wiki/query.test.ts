import { beforeAll, expect, test } from 'vitest';
import { day, newVault, outside, page } from '../support/vault.js';

let base;

beforeAll(async () => {
  base = await newVault();
  base.addPage(
    'sessions',
    page(
      'Session storage',
      {},
      'Intro.\n\n## Why: the move\n\nFiller.\n\nWe left Redis because it evicted sessions.\n\n## Costs\n\nLower.',
    ),
  );
  base.addPage('redis', page('Cache hosts', { aliases: '[Keyspace]' }, 'Redis runs on two hosts.'));
  base.addPage(
    'forms',
    page(
      'Forms',
      {},
      "我们的缓存策略很简单。 `retry_budget` maxPoolSize v2.4.10 don't Café #inline\n\n| a |\n|-|\n|walrus|",
    ),
  );
  base.addPage('broken', '---\ntitle: [never closed\n---\n\nA badger.\n');
  base.given();
});

test('a question in plain words gives the best passage of each page, with its line and a citation', () => {
  const { results } = base.json('query', 'why', 'did we leave Redis, and what was evicted?');
  expect(results.map(({ path }) => path)).toEqual([
    'wiki/concepts/sessions.md',
    'wiki/concepts/redis.md',
  ]);
  expect(results[0]).toMatchObject({
    title: 'Session storage',
    heading: 'Why: the move',
    snippet: 'We left Redis because it evicted sessions.',
    citation: '[[wiki/concepts/sessions.md#Why the move|Session storage]]',
  });
  expect(base.read(results[0].path).split('\n')[results[0].line - 1]).toBe(results[0].snippet);
  expect(base.cli('read', results[0].citation).stdout).toMatch(/^## Why: the move\n[^#]*$/);
});

test.each([
  ...[
    '缓存',
    '策略',
    'retry_budget',
    'budget',
    'retryBudget',
    'maxpoolsize',
    'pool',
    'v2.4.10',
    '2.4.10',
    'don’t',
    'cafe',
    'walrus',
    'inline',
  ].map((text) => [text, ['forms']]),
  ['keyspace', ['redis']],
  ['badger', ['broken']],
  ['2.4.1', []],
  ['存缓', []],
])('%s finds %j', async (text, names) => {
  const { results } = await (await base.open()).query({ text });
  expect(results.map(({ path }) => path)).toEqual(names.map((name) => `wiki/concepts/${name}.md`));
});

test('a question leaves the work tree clean, and is logged with the next commit, apart for each clone', () => {
  const logs = [base.clone(), base.clone()]
    .flatMap((clone) => [clone, clone.copy()])
    .map((vault) => {
      vault.cli('query', 'zebra\n"crossing"', '--actor', 'asker');
      expect(vault.dirty()).toBe('');
      vault.cli('ingest', outside('a.md', 'One.'));
      vault.cli('ingest', outside('b.md', 'Two.'));
      const [log, ...others] = vault.git('ls-files', 'memory/logs/*.jsonl').split('\n');
      expect([others, vault.dirty()]).toEqual([[], '']);
      expect(JSON.parse(vault.read(log))).toMatchObject({
        operation: 'query',
        actor: 'asker',
        text: 'zebra\n"crossing"',
        results: [],
      });
      return log;
    });
  expect(new Set(logs).size).toBe(4);
});

test('--log also writes to the log, which is not searched, nor are the index and reports', () => {
  const vault = base.copy();
  expect(vault.json('query', 'zebra', '--log')).toEqual({
    results: [],
    total: 0,
    mode: 'keyword',
    commit: vault.head(),
  });
  expect(vault.read('wiki/log.md')).toContain(`## [${day()}] query | zebra`);
  vault.cli('lint', '--report');
  expect([vault.json('query', 'zebra orphan ingest').results, vault.dirty()]).toEqual([[], '']);
});

test('a failure is never reported as no results', async () => {
  const vault = base.copy();
  const library = await vault.open();
  await expect(library.query({ text: '?!' })).rejects.toMatchObject({ code: 'invalid_input' });
  await expect(library.query({ text: 'word '.repeat(3000) })).rejects.toMatchObject({
    code: 'too_large',
  });
  vault.write('.git/index', 'damaged');
  await expect(library.query({ text: 'redis' })).rejects.toMatchObject({ code: 'git_failed' });
});
