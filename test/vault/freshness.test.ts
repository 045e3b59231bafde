// Whatever happens to a vault, a cached answer equals the uncached one.
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Folder, newVault, outside, page, SEED } from '../support/vault.js';

const WORDS = ['walrus', 'badger', 'heron', 'otter', 'stoat', 'newt', 'lynx'];
const pathOf = (number) =>
  `wiki/${['concepts', 'entities', 'deep/er'][number % 3]}/p${number % 40}.md`;
const word = (number) => WORDS[number % WORDS.length];
const content = (number, version) =>
  page(
    `Title ${version % 50}`,
    { aliases: `[Alias ${version % 11}]`, status: version % 9 ? 'active' : 'archived' },
    `## On ${word(version)}\n\n${word(number)} ${word(version >> 2)} [[p${version % 45}#On otter]] [[Alias ${number % 13}]] [[Title ${version % 7}]]`,
  );

const STEPS = {
  edit: (vault, a, b) => vault.write(pathOf(a), content(a, b)),
  editMany(vault, a, b) {
    for (let at = 0; at < 30; at++) vault.write(pathOf(a + at), content(at, b + at));
  },
  list: (vault, a) => vault.append('wiki/index.md', `- [[p${a % 40}]]\n`),
  remove: (vault, a) => vault.exists(pathOf(a)) && vault.remove(pathOf(a)),
  rename(vault, a, b) {
    if (!vault.exists(pathOf(a))) return;
    mkdirSync(dirname(vault.path(pathOf(b))), { recursive: true });
    renameSync(vault.path(pathOf(a)), vault.path(pathOf(b)));
  },
  renameFolder: (vault, a) =>
    vault.exists('wiki/deep') &&
    !vault.exists(`wiki/f${a}`) &&
    renameSync(vault.path('wiki/deep'), vault.path(`wiki/f${a}`)),
  ignore: (vault, a) => vault.write('wiki/.gitignore', ['deep/\n', 'p1*\n', ''][a % 3]),
  configure: (vault, a) =>
    vault.write(
      '.vault/config.yaml',
      a % 2 ? 'ignore: [wiki/entities]\n' : 'fields: { title: name }\n',
    ),
  hideFromGit(vault, a, b) {
    const [path] = vault.git('ls-files', 'wiki/concepts/*.md').split('\n');
    vault.git('update-index', '--assume-unchanged', path);
    vault.write(path, content(a, b));
  },
  stage: (vault) => vault.git('add', '-A'),
  commit: (vault) => vault.given('--allow-empty'),
  checkOut(vault, a) {
    const commits = vault.git('reflog', '--format=%H', 'HEAD').split('\n').slice(0, -1);
    vault.remove('.git/index');
    vault.git('checkout', '-qf', '--detach', commits[a % commits.length]);
  },
  async race(vault, a, b) {
    const calls = [['lint'], ['query', word(a)], ['query', word(b)], ['links', 'wiki/index.md']];
    const running = calls.map((args) => vault.start(args));
    for (let at = 0; at < 30; at++) {
      vault.write(pathOf(a + at), content(at, b + at));
      await new Promise((resolve) => setTimeout(resolve, 15));
    }
    for (const { status, output } of await Promise.all(running))
      expect(status, output).toBeLessThan(2);
  },
};

async function answers(library, number) {
  const asked = [
    () => library.query({ text: `${word(number)} ${word(number + 1)}`, limit: 100 }),
    () => library.links({ ref: `p${number % 40}` }),
    () => library.list({ limit: 200 }),
    () => library.lint(),
    () => library.lint({ staged: true }),
  ];
  const all = [];
  for (const ask of asked) all.push(await ask().catch(({ code, message }) => ({ code, message })));
  return all;
}

test.each([1, 2])(
  'over edits, renames, checkouts and racing processes, sequence %i',
  async (sequence) => {
    const vault = await newVault();
    STEPS.editMany(vault, 0, 0);
    vault.given();
    const seed = SEED.seed + sequence;
    const names = [...Object.keys(STEPS), 'edit', 'rename', 'commit', 'checkOut'];
    const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), {
      seed,
      numRuns: 1,
    });
    const numbers = fc.sample(fc.noBias(fc.tuple(fc.nat(999), fc.nat(999))), {
      seed,
      numRuns: order.length,
    });
    const open = await vault.open();
    let found = 0;
    for (const [at, name] of order.entries()) {
      await STEPS[name](vault, ...numbers[at]);
      const cached = [await answers(open, at), await answers(await vault.open(), at)];
      const aside = `${vault.root}-cache`;
      renameSync(vault.path('.vault/cache'), aside);
      const uncached = await answers(await vault.open(), at);
      vault.remove('.vault/cache');
      renameSync(aside, vault.path('.vault/cache'));
      expect(cached, `step ${at}: ${name}`).toEqual([uncached, uncached]);
      found += uncached[0].total;
    }
    expect(found).toBeGreaterThan(order.length);
  },
  120_000,
);

test.skipIf(process.platform !== 'linux')(
  'an open vault asks git only after a change, and misses none',
  async () => {
    const trace = (process.env.GIT_TRACE = outside('trace', ''));
    onTestFinished(() => void delete process.env.GIT_TRACE);
    const vault = await newVault();
    vault.writeAll({
      'memory/a.md': 'walrus',
      'memory/private/a.md': 'walrus',
      '.git/info/exclude': 'private/\n',
    });
    const library = await vault.open();
    const total = async () => (await library.query({ text: 'walrus' })).total;
    const after = async (change) => {
      for (let call = 0; call < 3; call++) await total();
      const traced = statSync(trace).size;
      await total();
      expect(statSync(trace).size).toBe(traced);
      change();
      return total();
    };
    expect(await after(() => vault.write('memory/new/folder/b.md', 'walrus'))).toBe(2);
    expect(await after(() => vault.write('memory/new/folder/b.md', 'badger'))).toBe(1);
    expect(await after(() => vault.git('add', '-f', 'memory/private/a.md'))).toBe(2);
    expect(await after(() => vault.write('memory/private/a.md', 'badger'))).toBe(1);
    expect(await after(() => vault.write('.git/info/exclude', 'a.md\n'))).toBe(0);
    expect(await after(() => vault.write('memory/.gitignore', '!a.md\n'))).toBe(1);
    expect(await after(() => vault.git('clean', '-qfd'))).toBe(0);
    expect(statSync(trace).size).toBeGreaterThan(0);
  },
);

test('an open plain folder sees each edit, and gets no cache', async () => {
  const folder = new Folder();
  const library = await folder.open();
  for (let count = 1; count <= 5; count++) {
    folder.write(`${'inner/'.repeat(count % 3)}${count}.md`, 'walrus');
    expect((await library.query({ text: 'walrus' })).total).toBe(count);
  }
  expect(existsSync(folder.path('.vault'))).toBe(false);
});
