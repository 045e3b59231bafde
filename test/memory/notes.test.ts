import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bullets, contained, sectioned } from '../../src/markdown/contained.js';
import { parsePage } from '../../src/markdown/page.js';
import { newVault, page, SEED } from '../support/vault.js';

test('a lesson is recorded once, and one that says something else is kept', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const lesson = {
    context: 'Nightly build',
    problem: 'The migration locked the table',
    solution: 'Run it before the deploy',
  };
  const first = await library.lesson(lesson);
  expect(vault.read(first.path)).toContain(
    '## Context\n\nNightly build\n\n## Problem\n\nThe migration locked the table\n\n## Solution\n\nRun it',
  );
  const again = await library.lesson({
    title: 'Other',
    problem: 'migration LOCKED a table!',
    solution: 'Run it before deploys.',
  });
  expect([again.duplicate, again.path, again.commit, vault.head()]).toEqual([
    true,
    first.path,
    null,
    first.commit,
  ]);
  for (const solution of ['Use x > 1', 'Use x < 1', 'Pass -f', 'Pass -F'])
    expect((await library.lesson({ problem: 'Build fails', solution })).duplicate).toBe(false);
  const other = await library.lesson({ ...lesson, solution: 'Run it after the deploy' });
  expect([other.duplicate, other.similar.map(({ path }) => path)]).toEqual([false, [first.path]]);
});

test('learn first names the page that covers it', async () => {
  const vault = await newVault();
  vault.addPage(
    'staging',
    page('Staging', {}, 'The staging database is reset every Sunday night.'),
  );
  const library = await vault.given().open();
  const title = 'The staging database resets on Sundays';
  await expect(library.learn({ title })).rejects.toMatchObject({
    code: 'exists',
    message: expect.stringContaining('wiki/concepts/staging.md may cover this'),
  });
  const correction = await library.learn({
    title: 'The staging database is not reset every Sunday',
    kind: 'correction',
  });
  expect(vault.read(correction.path)).toMatch(
    /kind: correction\nrelated:\n {2}- "\[\[wiki\/concepts\/staging.md\]\]"/,
  );
  expect((await library.learn({ title, force: true })).similar).toHaveLength(2);
  const runbook = await library.learn({
    title: 'Rotating keys',
    kind: 'runbook',
    body: '1. Make a key.',
  });
  expect([runbook.similar, vault.read(runbook.path).includes('type/runbook')]).toEqual([[], true]);
  expect((await library.lint({ paths: ['memory'] })).findings).toEqual([]);
});

test('no text can add a section, or hide the next', async () => {
  const pieces = [
    '\n',
    '\n\n',
    '# ',
    '## X',
    '===',
    '---',
    '```',
    '~~~',
    '<!--',
    '<pre>',
    '%%',
    '$$',
    '`',
    '\\',
    '> ',
    '- ',
    '1. ',
    ' ',
    'a',
  ];
  const text = fc
    .array(fc.constantFrom(...pieces), { maxLength: 8 })
    .map((parts) => parts.join(''));
  const property = fc.asyncProperty(text, text, async (one, other) => {
    const body = sectioned({
      A: `a\n\n${contained(one)}`,
      B: bullets(['b', other]),
      C: '[[c]] %% note %% $$x$$ <!-- d -->',
    });
    const { headings, links } = await parsePage(body);
    expect([headings.map((heading) => heading.text), links.length], body).toEqual([
      ['A', 'B', 'C'],
      1,
    ]);
  });
  await fc.assert(property, { ...SEED, numRuns: Number(process.env.RUNS ?? 1000) });
});
