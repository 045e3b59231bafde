import { expect, test } from 'vitest';
import { day, Folder, newVault, page, rulesOf } from '../support/vault.js';

const WRONG = `---\r
# our comment\r
title: Plan: phase two\r
type: concept\r
created: March 1, 2026\r
updated: ${day(-9)}   # stays\r
Status: Active\r
tags: ['Type/Concept', domain / engineering]\r
related: [[Job Queue]]\r
odd:   {keep:  "this"}\r
---\r
\r
| a | b |\r
|---|---|\r
| [[queue|jobs]] | [[Job Queue]] |\r
\r
[[queue|outside]] \`[[Job Queue]]\`  `;

const RIGHT = WRONG.replace('Plan: phase two', '"Plan: phase two"')
  .replace('March 1, 2026', '2026-03-01')
  .replace(day(-9), day())
  .replace('Status: Active', 'status: active')
  .replace("'Type/Concept', domain / engineering", 'type/concept, domain/engineering')
  .replace('related: [[Job Queue]]', 'related: "[[wiki/concepts/queue.md|Job Queue]]"')
  .replace(
    '[[queue|jobs]] | [[Job Queue]]',
    '[[queue\\|jobs]] | [[wiki/concepts/queue.md\\|Job Queue]]',
  );

async function withQueue() {
  const vault = await newVault();
  vault.addPage('queue', page('Job Queue'));
  return vault.given();
}

test.each(['utf8', 'utf16le'])(
  '--fix mends a staged %s page, touches no other byte, and then finds nothing',
  async (encoding) => {
    const vault = await withQueue();
    const head = vault.head();
    vault.write('wiki/plan.md', Buffer.from(`\ufeff${WRONG}`, encoding));
    expect(vault.commit().status).toBe(1);
    expect(vault.json('lint', '--fix')).toMatchObject({ errors: 0, commit: null });
    expect(vault.bytes('wiki/plan.md').toString(encoding)).toBe(`\ufeff${RIGHT}`);
    expect(vault.read('wiki/index.md')).toContain(
      '## Concepts\n\n- [[wiki/plan.md|Plan: phase two]]\n\n## Entities',
    );
    const contents = vault.contents();
    expect(vault.json('lint', '--fix').fixed).toEqual([]);
    expect([vault.contents(), vault.head()]).toEqual([contents, head]);
    expect([vault.commitStaged().status, vault.dirty()]).toEqual([0, '']);
  },
);

test('--fix commits what it mends in committed pages, and leaves their dates', async () => {
  const vault = await withQueue();
  vault.writeAll({ 'wiki/plan.md': WRONG }).given();
  const before = vault.contents();
  expect(vault.json('lint', '--fix', '--dry-run').diff).toContain('+created: 2026-03-01');
  expect(vault.contents()).toEqual(before);
  expect(vault.json('lint', '--fix')).toMatchObject({ errors: 0, commit: vault.head() });
  expect([vault.read('wiki/plan.md'), vault.dirty()]).toEqual([RIGHT.replace(day(), day(-9)), '']);
});

test('--fix leaves alone what has no one right answer', async () => {
  const vault = await withQueue();
  vault.addPage('a', page('A', { created: '01/03/2026' }, '[[queeu]]'));
  vault.addPage(
    'b',
    page('B', { tags: '[never closed', created: 'March 1, 2026', status: 'Active' }),
  );
  const before = vault.contents();
  const { stdout, status } = vault.cli('lint', '--fix');
  expect([status, vault.contents()]).toEqual([1, before]);
  expect(stdout).toContain('which is ambiguous. Write 2026-03-01 or 2026-01-03');
  expect(stdout).toContain('Did you mean wiki/concepts/queue.md?');
});

test('lint says before a commit what the hook would', async () => {
  const vault = (await newVault())
    .writeAll({ 'raw/a.md': 'A.\n', 'memory/notes/b.md': 'B.\n' })
    .given();
  vault.append('raw/a.md', 'More.\n');
  vault.remove('memory/notes/b.md');
  vault.append('.vault/rules/tags.md', '- `custom/a` — ours\n');
  const result = await (await vault.open()).lint();
  expect([rulesOf(result, 'error'), rulesOf(result, 'warning')]).toEqual([
    ['HR-014', 'HR-001'],
    ['HR-011'],
  ]);
});

test('--report writes a dated note and a log entry, and adds no finding of its own', async () => {
  const vault = await newVault();
  vault.replace('wiki/log.md', `[${day()}] init`, `[${day(-8)}] init`);
  for (let at = 0; at < 150; at++) vault.addPage(`p${at}`, page(`P${at}`, {}, '[[nowhere]]'));
  const library = await vault.given().open();
  expect(rulesOf(await library.lint())).toContain('SR-007');
  const { report, findings } = await library.lint({ report: true });
  expect(report).toBe(`memory/notes/lint-report-${day()}.md`);
  expect(vault.read(report)).toContain('## broken-link: 0 errors, 150 warnings');
  expect(vault.read('wiki/log.md')).toContain(
    `## [${day()}] lint | Full lint: 0 errors, 450 warnings`,
  );
  expect([(await library.lint()).findings, vault.dirty()]).toEqual([findings, '']);

  const { stdout } = vault.cli('lint');
  expect(stdout.match(/ warning broken-link /g)).toHaveLength(10);
  expect(stdout).toContain('Not shown: 140 ');
});

test('findings come as SARIF, and paths narrow them', async () => {
  const vault = (await newVault()).writeAll({
    'memory/a b.md': 'Text\n\nSee [[x]].\n',
    'memory/c.md': '[[y]]\n',
  });
  const { version, runs } = JSON.parse(
    new Folder(vault.path('memory')).cli('lint', 'a b.md', '--format', 'sarif').stdout,
  );
  const region = { startLine: 3, startColumn: 5 };
  expect(version).toBe('2.1.0');
  expect(runs[0].results).toMatchObject([
    {
      level: 'warning',
      locations: [{ physicalLocation: { artifactLocation: { uri: 'memory/a%20b.md' }, region } }],
    },
  ]);
  expect(runs[0].tool.driver.rules[runs[0].results[0].ruleIndex].id).toBe('broken-link');
  expect(vault.json('lint', 'memory/none.md').error.code).toBe('not_found');
  expect(vault.json('lint', '../elsewhere').error.code).toBe('outside_vault');
});

test('--explain gives a rule, or the nearest name', () => {
  expect(new Folder().cli('lint', '--explain', 'hr-014').stdout).toMatch(
    /## HR-014[^]*VAULT_ALLOW_DELETE=1/,
  );
  expect(new Folder().cli('lint', '--explain', 'orphans')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('`orphan`'),
  });
});

test('a plain folder has its links and YAML checked, and is never written to', () => {
  const folder = new Folder().writeAll({
    'wiki/a.md': '[[b]] [[c]]\n',
    'b.md': '---\na: 1\na: 2\n---\nA walrus.\n',
    'd.md': '---\nsee: [[b]]\n---\n',
  });
  expect(rulesOf(folder.json('lint'))).toEqual(['HR-002', 'broken-link']);
  expect(folder.json('query', 'walrus').results).toMatchObject([{ path: 'b.md', line: 5 }]);
  expect(folder.cli('read', 'a').stdout).toBe('[[b]] [[c]]\n');
  expect(folder.json('lint', '--fix').error.code).toBe('not_a_vault');
  expect(folder.run('ls', ['-A']).stdout).toBe('b.md\nd.md\nwiki\n');
});
