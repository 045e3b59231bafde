// What has been released must keep working. A line may be added to surface.txt, but never taken out or changed.
import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { argumentOf, flagOf } from '../../src/cli/arguments.js';
import { commands } from '../../src/cli/catalogue.js';
import { ROUTES } from '../../src/server/routes.js';
import { TOOLS } from '../../src/mcp/tools.js';
import { RULES } from '../../src/rules/all.js';
import { Folder } from '../support/vault.js';

test('the exports, methods, commands, flags, tools, routes and rules are those that are pinned', async () => {
  const library = await import('../../dist/index.js');
  const types = readFileSync('src/index.ts', 'utf8').match(/\b[A-Z]\w+(?=[, ].*from)/g);
  const lines = [
    ...[...new Set([...Object.keys(library), ...types])].sort().map((name) => `export ${name}`),
    ...Object.keys(await library.openVault(new Folder().root))
      .sort()
      .map((name) => `method ${name}`),
    ...commands().flatMap(({ name, input, aliases = [] }) => [
      `command ${[name, ...aliases].join(' | ')}`,
      ...Object.entries(input).map(
        ([key, field]) =>
          `  ${key}: ${field.positional ? argumentOf(field) : flagOf(key, field)} ${field.choices?.join('|') ?? field.kind}`,
      ),
    ]),
    ...TOOLS.flatMap(({ name, actions }) =>
      Object.keys(actions).map((action) => `tool ${name} ${action}`),
    ),
    ...Array.from(ROUTES.keys(), (route) => `route /api/${route}`),
    ...RULES.map(({ id }) => `rule ${id}`),
  ];
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('surface.txt');
});

test('a vault of format 1 opens whole, and can be written to', async () => {
  const vault = new Folder();
  // The dot keeps its pages out of the vault at this repository's root. Its files are never changed.
  cpSync('test/fixtures/.format-1', vault.root, { recursive: true });
  vault.git('init', '-q');
  const library = await vault.given().open();
  const before = vault.contents();
  const { errors, baselined, findings } = await library.lint();
  expect([errors, baselined]).toEqual([0, 3]);
  expect(findings.filter(({ rule }) => /injection|broken-link/.test(rule))).toEqual([]);
  const types = (await library.list()).results.map(({ type }) => type);
  expect([...new Set(types)].filter(Boolean).sort().join(' ')).toBe(
    'concept decision epic fact handoff identity lesson skill source task',
  );
  for (const [path, text] of Object.entries(before).filter(([name]) =>
    /^(raw|wiki|memory)\/.*\.md$/.test(name),
  ))
    expect((await library.read({ ref: path })).content).toBe(text);
  expect((await library.query({ text: 'what evicted live sessions?' })).results[0].path).toMatch(
    /^wiki\//,
  );
  expect((await library.taskList()).results).toMatchObject([
    { id: 'leave-redis' },
    { id: 'drop-the-cache', blocked: false },
    { id: 'move-the-sessions', status: 'done' },
  ]);
  expect((await library.skillRecall({ text: 'migrate' })).results).toMatchObject([
    { steps: ['Take a backup', 'Copy the rows'], uses: 1 },
  ]);
  expect((await library.tracePrecedent()).results).toMatchObject([
    { decision: 'Postgres', stale: false, inputs: [{ path: 'wiki/concepts/sessions.md' }] },
  ]);
  expect((await library.recall()).results).toMatchObject([
    { text: 'Staging shares its database with the demo.', pinned: true },
  ]);
  expect((await library.briefing()).briefing).toMatch(/Small commits[^]*Half way/);
  expect([
    (await library.gaps()).results[0].text,
    (await library.conflicts({ dismissed: true })).total,
  ]).toEqual(['walrus', 1]);
  expect(await library.audit({ check: 'verify' })).toMatchObject({ intact: true });
  expect((await library.usage({ actor: 'first-agent' })).results[0].writes).toBeGreaterThan(5);
  expect(vault.contents()).toEqual(before);
  expect((await library.edit({ ref: 'sessions', append: 'More.' })).commit).toBe(vault.head());
});
