import fc from 'fast-check';
import { readProperties, validate } from 'skills-ref';
import { expect, test } from 'vitest';
import { parsePage } from '../../src/markdown/page.js';
import { setMetadata } from '../../src/markdown/skill-format.js';
import { applySplices } from '../../src/markdown/splice.js';
import { Properties } from '../../src/vault/properties.js';
import { newVault, outside, SEED } from '../support/vault.js';

const ids = ({ results }) => results.map(({ id }) => id);

async function skilled() {
  const vault = await newVault();
  const library = await vault.open();
  await library.skillAdd({
    title: 'Run tests',
    description: 'Check the code, also before a release or a rollout.',
    file: ['**/*.test.{ts,js}'],
  });
  await library.skillAdd({
    title: 'Ship it',
    description: 'Publish a version.',
    step: ['Bump the number', 'Push the tag:\n```sh\ngit push --tags\n```'],
    trigger: ['release', 'cut a version'],
    input: ['The version; as x.y.z'],
    file: ['package.json'],
    dependsOn: ['Run tests'],
  });
  return { vault, library };
}

test('any title and description give a skill that the reference validator accepts', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const description = 'Use: "this" --- or #that ---- ]]';
  for (const title of [
    'Déployer à 100%!',
    '部署 服务',
    'نشر',
    'true',
    '2024',
    `${'Long words '.repeat(12)}--`,
  ]) {
    const { id, path } = await library.skillAdd({
      title,
      description,
      trigger: ['a --- b'],
      source: 'learned',
    });
    const folder = vault.path(`memory/skills/${id}`);
    expect([path, await validate(folder)]).toEqual([`memory/skills/${id}/SKILL.md`, []]);
    expect(await readProperties(folder)).toMatchObject({
      description,
      metadata: { title, source: 'learned', confidence: 'low', triggers: 'a --- b' },
    });
  }
  await expect(library.skillAdd({ title: 'True', description })).rejects.toMatchObject({
    code: 'exists',
  });
  await expect(library.skillAdd({ title: 'Wordy', description: 'x'.repeat(1025) })).rejects.toThrow(
    'at most 1024',
  );
  expect((await library.lint()).findings).toEqual([]);
});

test('recall weighs triggers, and finds by a part of a word, a slip or a file', async () => {
  const { vault, library } = await skilled();
  const recall = async (text, file) => ids(await library.skillRecall({ text, file }));
  expect(await recall('time for the release')).toEqual(['ship-it', 'run-tests']);
  expect([await recall('publ'), await recall('rolluot'), await recall('zebra')]).toEqual([
    ['ship-it'],
    ['run-tests'],
    [],
  ]);
  expect([
    await recall(undefined, 'src/a.test.ts'),
    await recall(undefined, '/code/app/package.json'),
  ]).toEqual([['run-tests'], ['ship-it']]);
  expect((await library.skillRecall({ text: 'cut a version' })).results[0]).toMatchObject({
    steps: ['Bump the number', 'Push the tag:\n```sh\ngit push --tags\n```'],
    inputs: ['The version, as x.y.z'],
    dependsOn: ['run-tests'],
    matched: ['trigger', 'text'],
  });
  expect(vault.cli('skill', 'list').stdout).toMatch(/^run-tests[^]*ship-it[^]*1\. Bump/);
});

test('the shared operations work on a skill, and leave it valid', async () => {
  const { vault, library } = await skilled();
  await library.skillAdd({
    title: 'Hotfix',
    description: 'Ship now.',
    variantOf: 'ship-it',
    dependsOn: ['ship-it', 'run-tests'],
  });
  await library.edit({
    ref: 'hotfix',
    set: [
      'confidence=medium',
      'triggers=[outage, urgent]',
      'license=MIT',
      'description=Ship --- now.',
    ],
  });
  await library.link({ ref: 'Hotfix', target: 'wiki/index.md' });
  await library.unlink({ ref: 'hotfix', target: 'run-tests', relation: 'depends_on' });
  expect((await library.skillRecall({ text: 'outage' })).results).toMatchObject([
    { id: 'hotfix', confidence: 'medium', dependsOn: ['ship-it'], variantOf: 'ship-it' },
  ]);
  expect(ids(await library.list({ type: 'skill', where: 'confidence=high' }))).toEqual([
    'run-tests',
    'ship-it',
  ]);
  expect(
    (await library.links({ ref: 'ship-it' })).relations.map(({ relation }) => relation),
  ).toEqual(['depends_on', 'depends_on', 'variant_of']);
  await library.archive({ ref: 'hotfix' });
  expect(ids(await library.skillRecall())).toEqual(['run-tests', 'ship-it']);
  expect([
    await validate(vault.path('memory/skills/hotfix')),
    (await library.lint()).findings,
  ]).toEqual([[], []]);
});

test('setting one field of the metadata changes no other, however it was written', async () => {
  const blocks = fc.constantFrom(
    '',
    'metadata:\n',
    'metadata: {}\n',
    'metadata: { a: "1", b: two }\n',
    'metadata:\n    a: "1" # note\n    b: two\n',
    'metadata:\n  a: "1"\n  b: |-\n    two\nlicense: MIT\n',
  );
  const property = fc.asyncProperty(
    blocks,
    fc.constantFrom('a', 'b', 'c'),
    fc.string({ unit: 'grapheme' }),
    async (block, key, value) => {
      const text = `---\nname: n\ndescription: d\n${block}---\nBody.\n`;
      const before = (await parsePage(text)).frontmatter;
      const after = (await parsePage(applySplices(text, setMetadata(text, before, key, value))))
        .frontmatter;
      const [old, now] = [before, after].map((one) => new Properties(one, {}));
      expect(after.problems).toEqual([]);
      expect(now.property('metadata').value).toEqual({
        ...(old.property('metadata')?.value as object),
        [key]: value,
      });
      expect(now.text('license')).toBe(old.text('license'));
    },
  );
  await fc.assert(property, SEED);
});

test('uses on two branches add up in a merge, even without the merge driver', async () => {
  const { vault, library } = await skilled();
  await library.skillUsed({ id: 'ship-it' });
  vault.remove('.git/info/attributes');
  const main = vault.git('branch', '--show-current');
  vault.git('branch', 'side');
  for (const branch of ['side', main]) {
    vault.git('checkout', '-q', branch);
    for (const uses of [2, 3])
      expect(await library.skillUsed({ id: 'Ship it' })).toMatchObject({ uses });
  }
  vault.git('merge', '--no-edit', 'side');
  expect((await library.skillRecall()).results[0]).toMatchObject({ id: 'ship-it', uses: 5 });
});

test('triggers added on two branches are both kept', async () => {
  const { vault, library } = await skilled();
  const main = vault.git('branch', '--show-current');
  vault.git('branch', 'side');
  for (const branch of ['side', main]) {
    vault.git('checkout', '-q', branch);
    await library.edit({ ref: 'ship-it', set: { triggers: ['release', `on ${branch}`] } });
  }
  vault.git('merge', '--no-edit', 'side');
  expect((await library.skillRecall({ text: 'release' })).results[0].triggers).toEqual([
    'release',
    `on ${main}`,
    'on side',
  ]);
  expect(await validate(vault.path('memory/skills/ship-it'))).toEqual([]);
});

test('a bundle carries whole skills, and importing adds none twice', async () => {
  const { vault } = await skilled();
  vault.write('memory/skills/ship-it/scripts/tag.sh', '#!/bin/sh\necho "é\u0085"\n');
  vault.write('memory/skills/ship-it/logo.png', Buffer.from('\x89PNG\0\xff', 'latin1'));
  const { stdout: text, stderr } = vault.cli('skill', 'export', 'ship-it');
  expect([stderr, text.includes('logo')]).toEqual([
    expect.stringContaining('logo.png is not a text file'),
    false,
  ]);
  const other = await newVault();
  const outcomes = ({ results }) => results.map(({ id, action }) => `${id} ${action}`);
  const file = outside('skills.json', Buffer.from(`\ufeff${text}`, 'utf16le'));
  expect(outcomes(other.json('skill', 'import', file))).toEqual([
    'ship-it added',
    'run-tests added',
  ]);
  for (const path of ['ship-it/SKILL.md', 'ship-it/scripts/tag.sh'])
    expect(other.read(`memory/skills/${path}`)).toBe(vault.read(`memory/skills/${path}`));
  expect(other.git('ls-files', '-s', '*.sh', ':!.vault')).toMatch(/^100755/);

  const library = await other.open();
  const bundle = JSON.parse(text);
  const [ship, tests] = bundle.skills;
  const renamed = {
    name: 'check',
    files: { 'SKILL.md': tests.files['SKILL.md'].replace('name: run-tests', 'name: check') },
  };
  const changed = { ...ship, files: { 'SKILL.md': `${ship.files['SKILL.md']}\nMore.\n` } };
  const again = await library.skillImport({
    bundle: { ...bundle, skills: [ship, renamed, changed] },
  });
  expect([outcomes(again), again.commit]).toEqual([
    ['ship-it duplicate', 'check duplicate', 'ship-it differs'],
    null,
  ]);
  expect(
    outcomes(
      await library.skillImport({ bundle: { ...bundle, skills: [changed] }, replace: true }),
    ),
  ).toEqual(['ship-it replaced']);
  for (const wrong of [
    { name: '..', files: ship.files },
    { name: 'x', files: { ...ship.files, '../../x.md': '' } },
    { name: 'x', files: {} },
    null,
  ])
    await expect(
      library.skillImport({ bundle: { ...bundle, skills: [wrong] } }),
    ).rejects.toMatchObject({ code: 'invalid_input' });
});

test('a skill is renamed with its folder, its links and its count', async () => {
  const { vault, library } = await skilled();
  vault.write('memory/skills/run-tests/references/flags.md', 'Flags.\n');
  vault.append('memory/skills/run-tests/SKILL.md', '\nSee [the flags](references/flags.md).\n');
  vault.given();
  await library.skillUsed({ id: 'run-tests' });
  expect(await library.move({ ref: 'run-tests', path: 'memory/skills/check' })).toMatchObject({
    id: 'check',
    relinked: ['memory/skills/ship-it/SKILL.md'],
  });
  expect((await library.skillRecall()).results).toMatchObject([
    { id: 'check', uses: 1 },
    { dependsOn: ['check'] },
  ]);
  expect(vault.read('memory/skills/check/SKILL.md')).toContain('(references/flags.md)');
  expect([
    await validate(vault.path('memory/skills/check')),
    vault.exists('memory/skills/run-tests'),
    (await library.lint()).findings,
  ]).toEqual([[], false, []]);
  await expect(library.move({ ref: 'check', path: 'wiki/check.md' })).rejects.toThrow(
    'stays in memory/skills/',
  );
});
