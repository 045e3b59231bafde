// A vault laid out as the agentic-memory-vault template lays it out.
import { beforeAll, expect, test } from 'vitest';
import { day, Folder, outside, page } from '../support/vault.js';

const OLD_LAUNCHER = '#!/usr/bin/env bash\necho old script\n';
const structural = (title, body) => page(title, { type: 'index', tags: '[type/index]' }, body);
const FILES = {
  '.vault/rules/tags.md':
    '## ours/\n\n- `ours/fast` — ages fast\n- `ours/unused` — idle\n- `type/concept` — x\n- `type/index` — x\n',
  '.vault/schemas/staleness-config.json': JSON.stringify({
    $comment: 'Days.',
    default_threshold_days: 30,
    domain_thresholds: { 'ours/fast': 5 },
    type_thresholds: { 'type/concept': 60 },
    exempt_statuses: ['archived'],
  }),
  '.vault/schemas/skill-policy.json': '{ "enabled": true }',
  '.vault/scripts/vault-tools.sh': OLD_LAUNCHER,
  '.vault/hooks/pre-commit.sh': 'exit 1\n',
  'AGENTS.md': 'The old instructions.\n',
  'wiki/index.md': structural(
    'Vault Index',
    '## Sources\n\n_No sources yet._\n\n## Concepts\n\nSee [[wiki/index-concepts.md|Concepts]].',
  ),
  'wiki/index-concepts.md': structural(
    'Concepts',
    'Up: [[wiki/index.md]].\n\n## Concepts\n\n- [[fast]]\n- [[slow]]',
  ),
  'wiki/log.md': structural('Operations Log', `## [${day()}] init | Begun`),
  'wiki/concepts/fast.md': page(
    'Fast',
    { updated: day(-10), tags: '[ours/fast, ours/typo]', sources: '"[[raw/gone.md]]"' },
    '[[slow]]',
  ),
  'wiki/concepts/slow.md': page('Slow', { updated: day(-45) }),
};

const paths = ({ findings }) => findings.map(({ path }) => path.replace('wiki/concepts/', ''));
let vault;

beforeAll(() => {
  vault = new Folder().writeAll(FILES);
  vault.git('init', '-q');
  vault
    .given()
    .write(
      '.git/hooks/pre-commit',
      '#!/usr/bin/env bash\n# vault-tools:pre-commit-wrapper v1\nexec bash .vault/hooks/pre-commit.sh\n',
    );
  expect(vault.cli('init', '--adopt')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('doctor --fix'),
  });
});

test('it adopts with nothing overwritten, and our hook takes over', () => {
  expect(vault.contents()).toMatchObject(FILES);
  expect(vault.json('lint').errors).toBe(0);
  const copy = vault.copy();
  expect(copy.writeAll({ 'memory/notes/a.md': 'A.\n' }).commit().status).toBe(0);
  expect(copy.writeAll({ 'wiki/a.md': 'A.\n' }).commit().output).toContain('HR-002');
});

test('its subcommands work, with its own tags and staleness settings', () => {
  expect(paths(vault.json('stale'))).toEqual(['fast.md']);
  expect(paths(vault.json('stale', '20'))).toEqual(['slow.md']);
  expect(paths(vault.json('orphans'))).toEqual(['fast.md']);
  expect(vault.cli('verify-sources')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('raw/gone.md'),
  });
  expect(vault.json('orphan-tags').results).toEqual([{ tag: 'ours/unused' }]);
  expect(vault.json('tag-audit').results).toContainEqual({
    tag: 'ours/typo',
    count: 1,
    approved: false,
  });
  expect(vault.json('stats')).toMatchObject({ wiki: 2, types: { concept: 2 } });
  expect(vault.cli('index-split').stdout).toBe('No index file is too long.\n');
  expect(vault.cli('validate', 'wiki/concepts/slow.md').status).toBe(0);
  expect(vault.copy().writeAll({ 'wiki/a.md': 'A.\n' }).cli('validate', 'wiki/a.md').status).toBe(
    1,
  );
});

test('new entries go where its index keeps them', () => {
  const copy = vault.copy().writeAll({ 'wiki/concepts/new.md': page('New') });
  copy.cli('index-update');
  copy.cli('ingest', outside('a.md', '# Alpha'));
  expect(copy.read('wiki/index-concepts.md')).toContain(
    '- [[slow]]\n- [[wiki/concepts/new.md|New]]\n',
  );
  expect(copy.read('wiki/index.md')).toContain(
    '## Sources\n\n- [[wiki/sources/alpha.md|Alpha]]\n\n## Concepts',
  );
});

test('doctor --fix switches its launcher over, and keeps the old one', () => {
  const copy = vault.copy();
  expect(copy.json('doctor', '--fix').ok).toBe(true);
  expect(copy.run('bash', ['.vault/scripts/vault-tools.sh', 'orphan-tags']).stdout).toBe(
    'ours/unused\n',
  );
  expect([copy.read('.vault/scripts/vault-tools.old.sh'), copy.dirty()]).toEqual([
    OLD_LAUNCHER,
    '',
  ]);
});
