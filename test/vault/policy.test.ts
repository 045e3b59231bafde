import { expect, test } from 'vitest';
import { inspect } from '../../src/rules/judge.js';
import { day, page } from '../support/vault.js';
import { viewOf } from '../support/view.js';

const CONFIG = '.vault/config.yaml';

async function findings(files, rule) {
  const all = await inspect(await viewOf(files), { day: day() });
  return all.filter((finding) => finding.rule === rule);
}

test.each([
  ['version: 1\nignor: []', /config\.yaml:2: `ignor` is not a known key\. Did you mean `ignore`/],
  [
    'rules:\n  orphan: off\n  broken-lnik: error',
    /config\.yaml:3: There is no rule `broken-lnik`\. Did you mean `broken-link`/,
  ],
  [
    'rules:\n  SR-003:\n    min: many',
    /config\.yaml:3: `rules\.SR-003\.min` must be a whole number/,
  ],
  [
    'rules:\n  SR-003:\n    least: 2',
    /config\.yaml:3: `rules\.SR-003\.least` is not a known key\. Use one of: severity, min/,
  ],
  ['rules:\n  orphan: loud', /config\.yaml:2: `rules\.orphan\.severity` is "loud"/],
  ['version: 1\nrules: a: b', /config\.yaml:2: Near `rules`, the file does not parse/],
  ['# ours\nversion: 2\nnovelty: true', /config\.yaml:2: `version` is 2, from a newer vault-tools/],
])('a broken config names the key and line: %j', async (text, message) => {
  await expect(findings({ [CONFIG]: text }, '')).rejects.toMatchObject({
    code: 'invalid_config',
    message: expect.stringMatching(message),
  });
});

test('a severity and a threshold can be set, in any encoding', async () => {
  const config = Buffer.from(
    '\ufeffrules:\r\n  sr-003: { severity: Error, min: 1 }\r\n  orphan: off\r\n',
    'utf16le',
  );
  const files = { [CONFIG]: config, 'wiki/a.md': page('A'), 'wiki/b.md': page('B', {}, '[[a]]') };
  expect(await findings(files, 'SR-003')).toMatchObject([{ path: 'wiki/a.md', severity: 'error' }]);
  expect(await findings(files, 'orphan')).toEqual([]);
});

test('ignored files are not judged', async () => {
  const files = {
    [CONFIG]: 'ignore: [drafts/, "*.tmp.md"]',
    'wiki/drafts/a.md': 'A',
    'wiki/b.tmp.md': 'B',
    'wiki/c.md': 'C',
  };
  expect(await findings(files, 'HR-002')).toMatchObject([{ path: 'wiki/c.md' }]);
});

test('a schema file adds a type, with its own properties and statuses', async () => {
  const schema = {
    required: ['serves'],
    properties: { serves: { type: 'integer' }, status: { enum: ['tried'] } },
  };
  const recipe = (fields) => page('Soup', { type: 'recipe', ...fields });
  const files = {
    '.vault/schemas/recipe.json': JSON.stringify(schema),
    'wiki/good.md': recipe({ status: 'tried', serves: '4' }),
    'memory/bad.md': recipe({ serves: 'four' }),
  };
  expect(await findings(files, 'HR-002')).toMatchObject([
    {
      path: 'memory/bad.md',
      line: 6,
      message: '`status` is "active", which is not one of: tried.',
    },
    { path: 'memory/bad.md', line: 8, message: '`serves` must be a whole number.' },
  ]);
});

test('a broken schema is named', async () => {
  await expect(
    viewOf({ '.vault/schemas/a.json': '{ "properties": { "a": { "type": "txet" } } }' }),
  ).rejects.toThrow(/schemas\/a\.json:1: It is not a usable/);
});

test("a vault's own field names, types and tags are accepted once configured", async () => {
  const own = {
    'wiki/a.md': page('A', { type: 'technique', updated: null, last_updated: day(), tags: '[ml]' }),
  };
  const config = 'fields: { updated: last_updated }\ntypes: [technique]\ntags: [ml]';
  for (const rule of ['HR-002', 'HR-003', 'HR-009']) {
    expect(await findings(own, rule)).not.toEqual([]);
    expect(await findings({ ...own, [CONFIG]: config }, rule)).toEqual([]);
  }
});

test('only a list line outside fences and comments approves a tag', async () => {
  const tags =
    'Use `no/prose`.\r\n\r\n* `a/b` - yes\r\n- `c/d`\r\n```\r\n- `no/fence` — x\r\n```\r\n<!--\r\n- `no/comment`\r\n-->\r\n';
  expect((await viewOf({ '.vault/rules/tags.md': tags })).policy.taxonomy.tags).toEqual([
    'a/b',
    'c/d',
  ]);
});
