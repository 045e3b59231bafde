import { createHash } from 'node:crypto';
import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeDocx, makePdf, makeScannedPdf } from '../support/documents.js';
import { day, newVault, outside, page, rulesOf } from '../support/vault.js';

const LINES = [
  '# Leaving Redis',
  'We left Redis because evictions dropped café sessions.',
  '',
  '# Costs',
  'The Postgres table costs less to run.',
];
const MARKDOWN = LINES.join('\n');

test.each([
  ['notes.md', async () => Buffer.from(MARKDOWN.replaceAll('\n', '\r\n'))],
  ['notes.txt', async () => Buffer.from(`\ufeff${MARKDOWN}`, 'utf16le')],
  ['legacy.txt', async () => Buffer.from(MARKDOWN, 'latin1')],
  [
    'page.html',
    async () =>
      Buffer.from(
        `<nav>Menu</nav><h1>Leaving Redis</h1><p>${LINES[1]}</p><h2>Costs</h2><p>${LINES[4]}</p>`,
      ),
  ],
  ['paper.PDF', () => makePdf([LINES])],
  ['memo.docx', async () => makeDocx(LINES)],
])(
  '%s becomes a source, a draft page, an index entry and a log entry in one commit',
  async (name, make) => {
    const [vault, bytes] = [await newVault(), await make()];
    vault.git('config', 'core.autocrlf', 'input');
    const library = await vault.open();
    const { results, commit } = await library.ingest({
      files: [outside(name, bytes)],
      actor: 'reader-agent',
    });
    const [source, draft] = [`raw/${name}`, 'wiki/sources/leaving-redis.md'];
    expect(results).toMatchObject([{ source, page: draft, affected: [] }]);
    expect(vault.git('show', '--name-only', '--format=%H%n%B').split(/\n+/)).toEqual([
      commit,
      '[ingest] Leaving Redis',
      'Actor: reader-agent',
      expect.stringMatching(/^Correlation: \w+$/),
      source,
      'wiki/index.md',
      'wiki/log.md',
      draft,
    ]);
    expect(vault.bytes(source)).toEqual(bytes);
    expect(vault.git('rev-parse', `HEAD:${source}`)).toBe(
      vault.git('hash-object', '--no-filters', source),
    );
    for (const part of [
      'status: draft',
      'confidence: unverified',
      'Extractive summary',
      '## Outline\n\n- Costs',
      LINES[1],
      createHash('sha256').update(bytes).digest('hex'),
    ]) {
      expect(vault.read(draft)).toContain(part);
    }
    expect(vault.read('wiki/log.md')).toContain(`## [${day()}] ingest | Leaving Redis`);
    expect([rulesOf(await library.lint()), vault.dirty()]).toEqual([['SR-003', 'orphan'], '']);
    expect((await library.read({ ref: source, section: 'Costs' })).content).toContain(LINES[4]);
    expect((await library.query({ text: 'why did we leave Redis?' })).results[0].snippet).toContain(
      'evictions',
    );
  },
);

test('the work list names the pages that a source mentions or resembles, and no others', async () => {
  const vault = await newVault();
  vault.addPage('redis', page('Redis'));
  vault.addPage('pg', page('PostgreSQL', { aliases: '[Postgres]' }));
  vault.addPage(
    'login',
    page('Login storage', {}, 'Sessions are dropped by evictions from the table.'),
  );
  vault.addPage('hiring', page('Hiring', {}, 'Interviews run for an hour.'));
  const { results } = await (
    await vault.given().open()
  ).ingest({ files: [outside('a.md', MARKDOWN)] });
  expect(
    Object.fromEntries(results[0].affected.map(({ title, reason }) => [title, reason])),
  ).toEqual({
    Redis: 'the source mentions "Redis" 2 times',
    PostgreSQL: 'the source mentions "Postgres"',
    'Login storage': expect.stringMatching(/^shares the words .*evictions/),
  });
});

test('the same content is a no-op, and a used name or title is never overwritten', async () => {
  const vault = await newVault();
  vault.cli('ingest', outside('notes.md', MARKDOWN));
  const [head, before] = [vault.head(), vault.read('wiki/sources/leaving-redis.md')];
  expect(vault.cli('ingest', outside('copy.txt', MARKDOWN))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Already ingested as raw/notes.md'),
  });
  expect(vault.head()).toBe(head);
  const { results } = vault.json(
    'ingest',
    outside('Notes.md', `${MARKDOWN} Two.`),
    outside('notes.md', `${MARKDOWN} Three.`),
  );
  expect(
    new Set(results.flatMap(({ source, page, commit }) => [source.toLowerCase(), page, commit]))
      .size,
  ).toBe(6);
  expect([
    vault.read('raw/notes.md'),
    vault.read('wiki/sources/leaving-redis.md'),
    vault.json('lint').errors,
  ]).toEqual([MARKDOWN, before, 0]);
});

test('with no argument it takes what in raw/ has no page, and names what it cannot read', async () => {
  const vault = (await newVault()).writeAll({ 'raw/old.md': '# Old\n' }).given();
  vault.writeAll({ 'raw/papers/新 #1.md': '# 缓存策略\n', 'raw/scan.pdf': await makeScannedPdf() });
  const { results, skipped } = vault.json('ingest');
  expect(results).toMatchObject([
    { page: 'wiki/sources/old.md' },
    { source: 'raw/papers/新 #1.md', page: 'wiki/sources/缓存策略.md' },
  ]);
  expect(skipped).toMatchObject([
    { source: 'raw/scan.pdf', message: expect.stringContaining('scanned') },
  ]);
  expect([vault.json('ingest').results, vault.dirty()]).toEqual([[], '?? raw/scan.pdf']);
  expect(new Set(rulesOf(vault.json('lint')))).toEqual(new Set(['SR-003', 'orphan']));
});

test('a file that cannot be ingested stops the call before anything is done', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const huge = outside('huge.txt', 'x');
  truncateSync(huge, 101 * 1024 * 1024);
  const before = [vault.contents(), vault.head()];
  for (const [file, code, message] of [
    [outside('scan.pdf', await makeScannedPdf()), 'unreadable', /scanned/],
    [outside('cut.docx', makeDocx(LINES).subarray(0, 200)), 'unreadable', /cut\.docx/],
    [huge, 'too_large', /limit for a source is 100 MB/],
    ['absent.md', 'not_found', /absent\.md/],
    [vault.path('wiki'), 'invalid_input', /not a file/],
  ]) {
    await expect(
      library.ingest({ files: [outside('good.md', MARKDOWN), file] }),
    ).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  }
  expect([vault.contents(), vault.head()]).toEqual(before);
});

test("a source's text cannot forge an entry, a link or a trailer", async () => {
  const vault = await newVault();
  const title = 'A]] | [[b\n---\n## [2026-01-01] lint | x\n\nVault-Override: protected %% $& <!--';
  const text = `---\ntitle: ${JSON.stringify(title)}\n---\nSee \\[\\[ghost\\]\\] and %% then some more words.\n\n<<<<<<< HEAD\n`;
  const { results } = vault.json(
    'ingest',
    outside('-a:b*?.md', text),
    '--actor',
    'x\nVault-Override: log',
  );
  expect(results[0].source).toBe('raw/a-b.md');
  expect(vault.git('log', '-1', '--format=%(trailers:keyonly)')).toBe('Actor\nCorrelation');
  expect(vault.read('wiki/log.md').match(/^## /gm)).toHaveLength(2);
  expect(rulesOf(vault.json('lint'))).toEqual(['SR-003', 'orphan']);
});

test.each([600, 5000, 60_000])(
  'the draft of a source of %d words keeps within the rules on length',
  async (words) => {
    const vault = await newVault();
    const sentence = (at) =>
      `Finding number${at} shows that topic${at % 97} depends on factor${at % 31} in practice.`;
    const text = Array.from(
      { length: words / 10 },
      (_, at) => `${at % 6 ? '' : `\n## Part ${at}\n\n`}${sentence(at)}`,
    ).join('\n');
    const library = await vault.open();
    await library.ingest({ files: [outside('long.md', text)] });
    expect(rulesOf(await library.lint())).toEqual(['SR-003', 'orphan']);
  },
);

test('a draft leads with the subject, not with the licence, and has no terminal codes', async () => {
  const vault = await newVault();
  const licence =
    'Copyright 2026 by its authors. Redistribution is permitted if this notice is kept.';
  const text = `Manual\n\n${licence}\n\n1. Purpose\n\nThe \x1b[32mcompressor\x1b[0m packs archives into smaller archives.\n\n`;
  await (await vault.open()).ingest({ files: [outside('manual.txt', text)] });
  expect(vault.read('wiki/sources/manual.md')).toMatch(
    /summary: "The compressor packs archives into smaller archives\."[^]*- 1\\\. Purpose/,
  );
});

test('headings that skip a level stay side by side in the outline', async () => {
  const vault = await newVault();
  const text = '# Manual\n\nText.\n\n## One\n\n#### A\n\n#### B\n\n## Two\n\n### C\n';
  await (await vault.open()).ingest({ text, name: 'book.md' });
  expect(vault.read('wiki/sources/manual.md')).toContain('- One\n  - A\n  - B\n- Two\n  - C');
});
