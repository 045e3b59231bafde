import { expect, test } from 'vitest';
import { day, newVault, page, rulesOf } from '../support/vault.js';

const LOG = 'wiki/log.md';
const entry = (title) => `\n## [${day()}] ingest | ${title}\n\n- By: agent\n`;

/** A vault on `main`, with a branch `side` that has gone its own way. */
async function diverged(ours, theirs, common = (vault) => void vault) {
  const vault = await newVault();
  // Without the merge driver, as on a git host.
  vault.remove('.git/info/attributes');
  vault.writeAll({ 'memory/notes/a.md': '```\none\n```\n' });
  common(vault);
  vault.given().git('checkout', '-qb', 'side');
  theirs(vault);
  vault.given().git('checkout', '-q', 'main');
  ours(vault);
  return vault.given();
}

const merge = (vault, ...args) => vault.run('git', ['merge', '--no-edit', ...args, 'side']);
const note = (vault) => vault.write('memory/notes/ours.md', 'Ours.\n');

test('a clean merge is judged, and two branches cannot bring the same title', async () => {
  const listed = (name, section) => (vault) => {
    vault.write(`wiki/${name}.md`, page('Same'));
    vault.replace('wiki/index.md', `## ${section}\n`, `$&- [[${name}]]\n`);
  };
  const vault = await diverged(listed('a', 'Sources'), listed('b', 'Comparisons'));
  expect(merge(vault)).toMatchObject({ status: 1, output: expect.stringContaining('HR-006') });
});

test('what the other branch did with overrides is not new in a clean merge', async () => {
  const tags = '.vault/rules/tags.md';
  const vault = await diverged(
    (ours) => ours.replace(tags, /^- `domain\/engineering`/m, '- `custom/ours` — a\n$&'),
    (theirs) => {
      theirs.append(tags, '\n- `custom/theirs` — b\n');
      theirs.remove('memory/notes/a.md');
      theirs.addPage('b', page('B', { updated: day(-9), tags: 'custom/theirs' }));
    },
  );
  expect(merge(vault)).toMatchObject({ status: 0 });
  expect(
    vault
      .json('lint', '--range', 'HEAD^..HEAD')
      .findings.filter(({ commit }) => commit === vault.head()),
  ).toEqual([]);
});

test("a merge cannot drop the other branch's page", async () => {
  const vault = await diverged(note, (theirs) => theirs.write('memory/notes/b.md', 'Theirs.\n'));
  merge(vault, '--no-commit');
  vault.remove('memory/notes/b.md');
  expect(vault.commit().output).toContain('HR-014');
});

test('a merge keeps every log entry of both parents, whole, in either order', async () => {
  const vault = await diverged(
    (ours) => ours.append(LOG, entry('Ours')),
    (theirs) => theirs.append(LOG, entry('Theirs')),
  );
  const common = `${vault.git('show', `HEAD^:${LOG}`)}\n`;
  merge(vault);
  expect(vault.commit().output).toContain('conflict-marker');
  for (const wrong of [
    entry('Ours'),
    entry('Theirs'),
    `\n## [${day()}] ingest | Ours${entry('Theirs')}`,
  ]) {
    vault.write(LOG, common + wrong);
    expect(vault.commit().output).toContain('HR-015');
  }
  vault.write(LOG, common + entry('Theirs') + entry('Ours'));
  expect(vault.commit().status).toBe(0);
});

test('a conflict inside a code fence is caught', async () => {
  const edit = (text) => (vault) => vault.replace('memory/notes/a.md', 'one', text);
  const vault = await diverged(edit('ours'), edit('theirs'));
  merge(vault);
  expect(vault.commit().output).toContain('conflict-marker');
});

test('of two sources added under one name, neither may be lost', async () => {
  const vault = await diverged(
    (ours) => ours.write('raw/a.md', 'Ours.\n'),
    (theirs) => theirs.write('raw/a.md', 'Theirs.\n'),
  );
  merge(vault);
  vault.write('raw/a.md', 'Ours.\n');
  expect(rulesOf(vault.json('lint'), 'error')).toEqual(['HR-001']);
  vault.write('raw/a-2.md', 'Theirs.\n');
  expect(vault.commit()).toMatchObject({ status: 0 });
});
