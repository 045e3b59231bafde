// Real commits through the installed hook.
import { beforeAll, describe, expect, test } from 'vitest';
import { day, newVault, page } from '../support/vault.js';

const PNG = Buffer.from('89504e470d0a1a0a0000000d4948445200000001', 'hex');
const NEW = 'wiki/concepts/new.md';
const ALPHA = 'wiki/concepts/alpha.md';
const OLD = 'wiki/concepts/old.md';
const FOREIGN = 'raw/résumé 日本.md';
const NOTE = 'memory/notes/scratch.md';
const TAGS = '.vault/rules/tags.md';

let base;

beforeAll(async () => {
  base = await newVault();
  for (const title of ['Alpha', 'Beta', 'Page Cache'])
    base.addPage(title.toLowerCase().replace(' ', '-'), page(title));
  base.addPage('old', page('Old', { updated: day(-20) }, 'See [[alpha]].'));
  base.writeAll({ 'raw/notes.md': 'Notes.\n', [FOREIGN]: 'A source.\n', [NOTE]: page('Scratch') });
  base.append('wiki/log.md', `\n## [${day()}] query | One\n\n## [${day()}] query | Two\n`);
  base.given().cli('lint');
});

const adds = (content) => (vault) => vault.addPage('new', content);
const withFields = (fields) => adds(page('New', fields));
const ofLines = (count) => adds(page('New', {}, '- item\n'.repeat(count - 12) + '- last'));
const writes = (path, content) => (vault) => void vault.write(path, content);
const appends =
  (path, text = 'More.\n') =>
  (vault) =>
    vault.append(path, text);
const removes = (path) => (vault) => vault.remove(path);

/** Stages the first edit, and leaves the second in the work tree. */
const staging = (staged, unstaged) => (vault) => {
  staged(vault);
  vault.git('add', '-A');
  unstaged(vault);
  return vault.commitStaged();
};

function commitAfter(edit) {
  const vault = base.copy();
  return edit(vault) ?? vault.commit();
}

describe('the hook accepts', () => {
  test.each([
    ['a valid, listed page', withFields({})],
    ['a link to a page not yet written', adds(page('New', {}, '[[later]]'))],
    ['a new source', writes('raw/retro.md', 'Retro.\n')],
    ['Windows line ends', adds(page('New').replaceAll('\n', '\r\n'))],
    ['a byte-order mark', adds(`\ufeff${page('New')}`)],
    ['UTF-16', adds(Buffer.from(`\ufeff${page('New')}`, 'utf16le'))],
    ['tags as a flow list', withFields({ tags: '[domain/engineering, type/concept]' })],
    ['a comment after a value', withFields({ status: 'active # checked' })],
    ['400 lines', ofLines(400)],
    ['a long log', appends('wiki/log.md', `\n## [${day()}] query | Many\n`.repeat(300))],
    [
      'new metadata under an old date',
      (vault) => vault.replace(OLD, 'status: active', 'status: archived'),
    ],
    [
      'a short wikilink as the entry',
      (vault) => vault.writeAll({ [NEW]: page('New') }).append('wiki/index.md', '- [[new]]\n'),
    ],
    ['an image in raw/', writes('raw/chart.png', PNG)],
    [
      'a deletion with the override',
      (vault) => (vault.remove(NOTE), vault.commit({ VAULT_ALLOW_DELETE: '1' })),
    ],
    [
      'an old page renamed',
      (vault) => (
        vault.git('mv', OLD, 'wiki/concepts/older.md'),
        vault.replace('wiki/index.md', '/old.md', '/older.md')
      ),
    ],
    [
      'an entry appended to a log dated last month',
      (vault) => {
        vault.replace('wiki/log.md', /^(created|updated): .*/gm, `$1: ${day(-30)}`);
        vault.given().append('wiki/log.md', `\n## [${day()}] query | Three\n`);
      },
    ],
    [
      'a valid page staged, and a broken edit left unstaged',
      staging(withFields({}), writes(NEW, '# New\n')),
    ],
    [
      'an untracked draft lying in wiki/',
      staging(appends(ALPHA), writes('wiki/concepts/draft.md', page('Alpha'))),
    ],
    [
      'an edit beside an earlier fault',
      (vault) =>
        vault
          .writeAll({ 'wiki/legacy.md': page('Legacy') })
          .given()
          .append(ALPHA, 'More.\n'),
    ],
    [
      'a merge of a page written last week',
      (vault) => {
        vault.git('checkout', '-qb', 'side');
        vault.addPage('new', page('New', { updated: day(-7) }));
        vault.given().git('checkout', '-q', '-');
        vault.append(ALPHA, 'More.\n');
        vault.given().git('merge', '--no-commit', '--no-ff', 'side');
        return vault.commitStaged();
      },
    ],
    [
      "a page dated on the commit's author date",
      (vault) => {
        vault.addPage('new', page('New', { updated: '2020-05-05' }));
        vault.git('add', '-A');
        return vault.commitStaged(['--date', '2020-05-05T12:00:00']);
      },
    ],
    [
      'a tag approved in the same commit, with the override',
      (vault) => {
        vault.append(TAGS, '\n- `custom/mine` — ours\n');
        vault.addPage('new', page('New', { tags: 'custom/mine' }));
        return vault.commit({ VAULT_ALLOW_PROTECTED: '1' });
      },
    ],
  ])('%s', (_, edit) => {
    expect(commitAfter(edit)).toMatchObject({ status: 0 });
  });
});

describe('the hook refuses', () => {
  test.each([
    ['HR-001', 'an edited source', appends('raw/notes.md')],
    ['HR-001', 'a deleted source', removes('raw/notes.md')],
    ['HR-001', 'an edited source with a non-ASCII name', appends(FOREIGN)],
    ['HR-002', 'no frontmatter', adds('# New\n')],
    ['HR-002', 'frontmatter that is not YAML', withFields({ title: 'Plan: phase two: rollout' })],
    ['HR-002', 'a missing field', withFields({ created: null })],
    ['HR-002', 'an unknown status', withFields({ status: 'finished' })],
    ['HR-002', 'a day that does not exist', withFields({ created: '2026-02-30' })],
    ['HR-002', 'frontmatter in JavaScript', adds("---js\n{ title: 'New' }\n---\n")],
    [
      'HR-002',
      'a broken page staged, and mended only on disk',
      staging(adds('# New\n'), writes(NEW, page('New'))),
    ],
    ['HR-003', 'no approved tag', withFields({ tags: '[madeup/tag]' })],
    [
      'HR-003',
      'a tag approved only on disk',
      staging(withFields({ tags: 'custom/mine' }), appends(TAGS, '\n- `custom/mine` — ours\n')),
    ],
    ['HR-004', '401 lines', ofLines(401)],
    ['HR-005', 'a script of 601 lines', writes('tools/big.py', 'x = 1\n'.repeat(601))],
    ['HR-006', 'a title in use', adds(page('Alpha'))],
    ['HR-006', 'a title in use, in capitals', adds(page('ALPHA'))],
    ['HR-007', 'a new body under an old date', appends(OLD)],
    ['HR-007', 'a date next week', withFields({ updated: day(7) })],
    ['HR-007', 'commit -a', (vault) => (vault.append(OLD, 'More.\n'), vault.commitStaged(['-a']))],
    ['HR-007', 'commit PATH', (vault) => (vault.append(OLD, 'More.\n'), vault.commitStaged([OLD]))],
    ['HR-008', 'an unlisted page', writes(NEW, page('New'))],
    [
      'HR-008',
      'a name that only ends another entry',
      writes('wiki/concepts/cache.md', page('Cache')),
    ],
    [
      'HR-008',
      'an entry taken out of the index',
      (vault) => vault.replace('wiki/index.md', /^.*beta\.md.*\n/m, ''),
    ],
    ['HR-009', 'a nested tag', withFields({ tags: '[type/concept, domain/engineering/backend]' })],
    ['HR-009', 'a bare tag', withFields({ tags: '[type/concept, backend]' })],
    ['HR-010', 'an image in wiki/', writes('wiki/chart.png', PNG)],
    ['HR-011', 'an edited taxonomy', appends(TAGS)],
    [
      'HR-011',
      'a config that switches the rule off',
      (vault) => vault.replace('.vault/config.yaml', 'rules:\n', 'rules:\n  HR-011: off\n'),
    ],
    ['HR-011', 'the removal of .vault/', removes('.vault')],
    ['HR-012', 'edited agent instructions', appends('AGENTS.md')],
    ['HR-012', 'deleted agent instructions', removes('CLAUDE.md')],
    ['HR-013', 'a new workflow', writes('.github/workflows/extra.yml', 'name: extra\n')],
    ['HR-014', 'a deleted note', removes(NOTE)],
    ['HR-014', 'an emptied note', writes(NOTE, '')],
    ['HR-014', 'a note moved out', (vault) => void vault.git('mv', NOTE, 'scratch.md')],
    [
      'HR-014',
      'a deletion with the wrong override',
      (vault) => (vault.remove(NOTE), vault.commit({ VAULT_ALLOW_PROTECTED: '1' })),
    ],
    ['HR-015', 'a rewritten log entry', (vault) => vault.replace('wiki/log.md', '| One', '| Uno')],
    [
      'HR-015',
      'an entry slipped in',
      (vault) => vault.replace('wiki/log.md', /^## .*Two/m, `## [${day()}] query | Between\n\n$&`),
    ],
    [
      'unsafe-path',
      'a symbolic link',
      (vault) => void vault.run('ln', ['-s', '../AGENTS.md', 'raw/link.md']),
    ],
  ])('%s: %s', (rule, _, edit) => {
    const { status, output } = commitAfter(edit);
    expect(status).toBe(1);
    expect(output).toContain(rule);
  });
});

test('the hook reports what the change introduces, and leaves the files and the index alone', () => {
  const vault = base.copy();
  vault.append(ALPHA, '[[old-fault]]\n');
  vault.given().append(ALPHA, '[[new-fault]]\n');
  vault.git('add', '-A');
  vault.append(ALPHA, 'Unstaged.\n');
  const before = [vault.contents(), vault.bytes('.git/index')];
  expect(vault.json('lint', '--staged').findings).toMatchObject([
    { message: expect.stringContaining('[[new-fault]]') },
  ]);
  expect([vault.contents(), vault.bytes('.git/index')]).toEqual(before);
});

test('a broken config is never committed, and one that slipped in can be mended', () => {
  const vault = base.copy();
  const good = vault.read('.vault/config.yaml');
  vault.append('.vault/config.yaml', 'rulez: {}\n');
  expect(vault.commit({ VAULT_ALLOW_PROTECTED: '1' })).toMatchObject({
    status: 1,
    output: expect.stringContaining('`rulez`'),
  });
  vault.given().write('.vault/config.yaml', good);
  expect(vault.commit().output).toContain('HR-011');
  expect(vault.commit({ VAULT_ALLOW_PROTECTED: '1' }).status).toBe(0);
});

test('core.autocrlf changes no verdict', () => {
  const vault = base.clone('-c', 'core.autocrlf=true');
  expect(vault.read(OLD)).toContain('\r\n');
  expect(vault.cli('init').status).toBe(0);
  expect(vault.json('lint')).toEqual(base.json('lint'));
  vault.append('wiki/log.md', `\r\n## [${day()}] query | Three\r\n`);
  vault.replace(OLD, 'status: active', 'status: archived');
  expect([vault.json('lint').errors, vault.commit().status]).toEqual([0, 0]);
  vault.append(OLD, 'More.\r\n');
  expect(vault.commit().output).toContain('HR-007');
});
