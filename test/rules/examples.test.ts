import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generatedPages } from '../../scripts/generated-pages.js';
import { applySplices } from '../../src/markdown/splice.js';
import { RULES } from '../../src/rules/all.js';
import { runExample } from '../../src/rules/examples.js';
import { approvedTags } from '../../src/vault/taxonomy.js';
import { STANDARD_TYPES } from '../../src/vault/page-types.js';

describe.each(RULES.map((rule) => [rule.id, rule]))('%s', (_, rule) => {
  test.each(rule.examples.valid)('accepts $name', async (example) => {
    expect(await runExample(rule, example)).toEqual([]);
  });

  test.each(rule.examples.invalid)('reports $name', async (example) => {
    const findings = await runExample(rule, example);
    expect(findings).not.toEqual([]);
    if (!example.fixed) return;
    const files = { ...example.files };
    for (const path of Object.keys(example.fixed)) {
      files[path] = applySplices(
        files[path],
        findings.flatMap((finding) => (finding.path === path && finding.fix) || []),
      );
    }
    expect(files).toEqual({ ...example.files, ...example.fixed });
    expect(await runExample(rule, { ...example, files })).toEqual([]);
  });
});

test('all 15 hard and 10 soft rules are there, each with both kinds of example', () => {
  const numbered = (prefix, count) =>
    Array.from({ length: count }, (_, at) => `${prefix}-${String(at + 1).padStart(3, '0')}`);
  const complete = RULES.filter(
    ({ examples }) => examples.valid.length * examples.invalid.length > 0,
  );
  expect(complete).toEqual(RULES);
  expect(RULES.slice(0, 25).map(({ id }) => id)).toEqual([
    ...numbered('HR', 15),
    ...numbered('SR', 10),
  ]);
});

test('the generated pages are up to date (npm run generate)', async () => {
  for (const [path, text] of Object.entries(await generatedPages()))
    expect(readFileSync(path, 'utf8')).toBe(text);
});

test('the taxonomy has at least 200 distinct tags, and one for each page type', () => {
  const tags = approvedTags(readFileSync('.vault/rules/tags.md', 'utf8').split('\n'));
  expect(new Set(tags).size).toBe(tags.length);
  expect(tags.length).toBeGreaterThanOrEqual(200);
  expect(tags).toEqual(
    expect.arrayContaining([
      ...STANDARD_TYPES.map((type) => `type/${type}`),
      'domain/engineering',
      'lifecycle/active',
    ]),
  );
});
