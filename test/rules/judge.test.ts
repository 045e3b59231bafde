import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeChange } from '../../src/rules/change.js';
import { findingKey } from '../../src/rules/finding.js';
import { inspect, judge } from '../../src/rules/judge.js';
import { activeRules } from '../../src/rules/settings.js';
import { Cache } from '../../src/vault/cache.js';
import { day, page, SEED } from '../support/vault.js';
import { viewOf } from '../support/view.js';

const PATHS = [
  'wiki/a.md',
  'wiki/b.md',
  'wiki/x/a.md',
  'wiki/y/b.md',
  'wiki/x/c.md',
  'wiki/y/c.md',
  'raw/a.md',
];
const LINKS = [
  '[[a]]',
  '[[b#One]]',
  '[[c]]',
  '[[x/c#Two]]',
  '[[Alpha]]',
  '[t](../b.md)',
  '[[Nick#One]]',
];

const pages = fc.dictionary(
  fc.constantFrom(...PATHS),
  fc
    .tuple(
      fc.constantFrom('Alpha', 'Beta', 'Gamma', 'Delta'),
      fc.constantFrom('[]', '[Nick]'),
      fc.subarray([...LINKS, '## One', '## Two']),
    )
    .map(([title, aliases, lines]) => page(title, { aliases }, lines.join('\n\n'))),
);
const index = fc
  .subarray(['a', 'b', 'c', 'x/a', 'y/c'])
  .map((names) => names.map((name) => `- [[${name}]]\n`).join(''));

test('judging a change misses no link or index finding that a full lint would newly report', async () => {
  const cache = new Cache();
  const watched = /link|anchor|HR-008/;
  await fc.assert(
    fc.asyncProperty(
      pages,
      index,
      pages,
      fc.option(index),
      fc.subarray(PATHS, { maxLength: 1 }),
      async (start, oldIndex, edits, newIndex, removed) => {
        const files = { ...start, 'wiki/index.md': oldIndex };
        const changed = {
          ...Object.fromEntries(Object.entries(edits).slice(0, 1)),
          'wiki/index.md': newIndex ?? oldIndex,
        };
        const before = await viewOf(files, cache);
        const after = await viewOf(
          { ...files, ...changed, ...Object.fromEntries(removed.map((path) => [path, null])) },
          cache,
        );
        const change = await describeChange({
          after,
          parents: [before],
          day: day(),
          overrides: [],
        });
        const rules = activeRules(after.policy).filter(({ rule }) => watched.test(rule.id));
        const moved = new Map(change.files.map(({ from, path }) => [from, path]));
        const keys = (findings, rename = new Map()) =>
          new Set(
            findings
              .filter(({ rule }) => watched.test(rule))
              .map((found) => `${rename.get(found.path) ?? found.path} ${findingKey(found)}`),
          );

        const earlier = await inspect(before, { day: day(), rules });
        const later = await inspect(after, { day: day(), rules });
        // A link that did not open before may fail in another way now; no change is blamed for that.
        const wasDead = (found) =>
          earlier.some(
            (old) =>
              /(broken|alias)-link/.test(old.rule) &&
              old.path === found.path &&
              old.line === found.line,
          );
        const [old, now] = [keys(earlier, moved), keys(later)];
        const reported = keys((await judge(change)).findings);
        expect(
          [...keys(later.filter((found) => !wasDead(found)))].filter(
            (key) => !old.has(key) && !reported.has(key),
          ),
        ).toEqual([]);
        expect([...reported].filter((key) => !now.has(key))).toEqual([]);
      },
    ),
    { ...SEED, numRuns: 400 },
  );
});
