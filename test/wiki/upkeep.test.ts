import fc from 'fast-check';
import { expect, test } from 'vitest';
import { statementsIn } from '../../src/markdown/statements.js';
import { claimOf } from '../../src/search/likeness/claims.js';
import { clashOf } from '../../src/search/likeness/clashes.js';
import { day, newVault, page, SEED } from '../support/vault.js';

test.each([
  ['Guests can delete a board.', "Guests can't delete a board.", 'negation high'],
  ['Telemetry is enabled by default.', 'Telemetry is disabled by default.', 'negation high'],
  [
    'The queue keeps messages for 7 days.',
    'The queue keeps messages for three days.',
    'number high',
  ],
  ['The lease ends on 2027-03-01.', 'The lease ends on April 1, 2027.', 'date high'],
  [
    'The primary store for orders is Redis.',
    'The primary store for orders is Postgres.',
    'value medium',
  ],
  ['缓存服务支持批量写入。', '缓存服务不支持批量写入。', 'negation high'],
  ['The queue keeps messages for 7 days.', 'The queue keeps messages for one week.', undefined],
  ['The lease ends on 2027-03-01.', 'The lease ends in March 2027.', undefined],
  [
    'The east queue keeps messages for 7 days.',
    'The west queue keeps messages for 3 days.',
    undefined,
  ],
  ['In 2024 the team had 4 members.', 'In 2025 the team had 9 members.', undefined],
  ['The empty journal takes 0 bytes.', 'The empty journal takes 0 bytes.', undefined],
  ['The importer supports CSV.', 'The importer supports XML.', undefined],
])('%s / %s', (a, b, expected) => {
  for (const [first, second] of [
    [a, b],
    [b, a],
  ]) {
    const clash = clashOf(claimOf(first, ''), claimOf(second, ''));
    expect(clash && `${clash.kind} ${clash.grade}`).toBe(expected);
  }
});

test('a statement starts on its line, and never clashes with itself', () => {
  const line = fc.constantFrom(
    '',
    '- An item of 3 kg.',
    'One runs. Two do not',
    'run on May 3. Then',
    '```',
    '## Head',
    '> Said so here.',
    '缓存不可用。服务可用。',
  );
  fc.assert(
    fc.property(fc.array(line), (lines) =>
      statementsIn(lines.join('\n'), 1).every(
        ({ line: at, text }) =>
          lines[at - 1].includes(text.slice(0, 3)) &&
          !clashOf(claimOf(text, 'T'), claimOf(text, 'T')),
      ),
    ),
    SEED,
  );
});

test('a dismissal holds through a move, and ends when a statement changes', async () => {
  const vault = await newVault();
  const says = (count) => `The gateway closes idle connections after ${count} seconds.`;
  vault.addPage('a', page('A', {}, `First.\n${says(45)}\n\n\`\`\`\n${says(1)}\n\`\`\``));
  vault.addPage('b', page('B', {}, says(90)));
  vault.addPage('c', page('C', { status: 'archived' }, says(10)));
  const library = await vault.given().open();
  const { results } = await library.conflicts();
  expect(results).toMatchObject([
    {
      grade: 'high',
      a: { path: 'wiki/concepts/a.md', line: 13 },
      b: { path: 'wiki/concepts/b.md', line: 12 },
    },
  ]);
  expect((await library.lint({ rule: ['contradiction'] })).warnings).toBe(1);
  await expect(library.conflicts({ dismiss: [results[0].id] })).rejects.toThrow('--reason');
  await library.conflicts({ dismiss: [results[0].id], reason: 'Two gateways' });
  await library.move({ ref: 'a', path: 'wiki/concepts/z.md' });
  expect([
    (await library.conflicts()).total,
    (await library.conflicts({ dismissed: true })).total,
  ]).toEqual([0, 1]);
  await library.edit({ ref: 'b', find: '90', replace: '120' });
  expect((await library.conflicts()).total).toBe(1);
});

test('consolidate proposes merges, archiving and links, and carries out the chosen ones', async () => {
  const vault = await newVault();
  const words = (prefix, from, to) =>
    Array.from({ length: to - from }, (_, at) => `${prefix}${from + at}`).join(' ');
  const pages = {
    copy: [{}, words('alpha', 0, 30)],
    full: [{}, words('alpha', 0, 40)],
    old: [{ created: day(-300), updated: day(-200) }, words('bravo', 0, 30)],
    recent: [{}, words('bravo', 10, 60)],
    left: [{}, words('delta', 0, 30)],
    right: [{}, words('delta', 17, 50)],
    alone: [{}, words('echo', 0, 30)],
  };
  for (const [name, [fields, body]] of Object.entries(pages))
    vault.addPage(name, page(name, fields, body));
  const library = await vault.given().open();
  const { results } = await library.consolidate();
  expect(
    results.map(({ action, path, target }) =>
      `${action} ${path} ${target}`.replace(/wiki.concepts.|\.md/g, ''),
    ),
  ).toEqual(['merge copy full', 'archive old recent', 'link left right']);
  await library.consolidate({ apply: [results[0].id, results[1].id] });
  expect((await library.list({ status: ['archived'] })).results.map(({ title }) => title)).toEqual([
    'copy',
    'old',
  ]);
  await library.edit({ ref: 'left', append: 'More.' });
  await expect(library.consolidate({ apply: [results[2].id] })).rejects.toThrow('no proposal');
});
