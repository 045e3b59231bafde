import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chained, follows, linkOf, START } from '../../src/store/chain.js';
import { newVault, page, SEED } from '../support/vault.js';

async function busy() {
  const vault = await newVault();
  const library = await vault.open();
  await library.remember({ text: 'One', actor: 'bot' });
  await library.remember({ text: 'One', actor: 'bot' });
  await library.query({ text: '=HYPERLINK("x"), then', actor: '@reader' });
  await library
    .new({ type: 'concept', title: 'Bad', tag: ['no slash'], actor: 'bot' })
    .catch(() => {});
  await library.read({ ref: 'nothing' }).catch(() => {});
  await library.new({ type: 'note', title: 'Good', actor: 'bot' });
  return [vault, library] as const;
}

test('one timeline has writes, reads and refusals, and is filtered by any of their fields', async () => {
  const [vault, library] = await busy();
  vault.env = { VAULT_CORRELATION_ID: 'job-7' };
  vault.cli('task', 'add', 'Ship');
  vault.addPage('broken', page('Broken', { type: null }));
  vault.commit();
  const lines = async (filter) =>
    (await library.audit(filter)).results.map(({ kind, operation }) => `${kind} ${operation}`);
  expect(await lines({ actor: 'BOT' })).toEqual([
    'write new',
    'refusal new',
    'write remember',
    'write remember',
  ]);
  expect(await lines({ correlation: 'job-7' })).toEqual(['refusal lint', 'write task add']);
  expect(await lines({ operation: 'task' })).toEqual(['write task add']);
  expect(await lines({ status: 'failed', since: '1h' })).toEqual(['failure read']);
  expect(await lines({ until: '2020-01-01' })).toEqual([]);
  expect((await library.audit()).failures).toMatchObject({
    total: 3,
    byCause: { not_found: 1, 'HR-002': 1 },
    byActor: { bot: 1 },
  });
  expect((await library.audit({ operation: 'qurey' })).notices).toEqual([
    expect.stringContaining('Did you mean `query`?'),
  ]);
  await expect(library.audit({ since: 'lately' })).rejects.toThrow('not a day');

  const [head, row] = vault
    .cli('audit', '--operation', 'query', '--format', 'csv')
    .stdout.split('\n');
  expect(head).toBe('time,kind,actor,operation,status,correlation,commit,detail');
  expect(row).toMatch(/"'@reader",.*,"'=HYPERLINK\(""x""\), then"$/);
  expect((await library.usage({ actor: 'bot' })).results).toMatchObject([
    { calls: 4, failures: 1, writes: 4, duplicateShare: 0.25 },
  ]);
});

test('verify names the first altered or missing entry', async () => {
  const [vault, library] = await busy();
  const path = vault.git('ls-files', 'memory/logs/reads-*');
  const lines = vault.read(path).trimEnd().split('\n');
  const breaksWith = async (changed) => {
    vault.write(path, `${changed.join('\r\n')}\r\n`);
    return (await library.audit({ check: 'verify' })).breaks.map(
      ({ problem, line }) => `${problem} ${line}`,
    );
  };
  const asked = lines.findIndex((line) => line.includes('HYPERLINK'));
  const rewritten = lines.map((line) => ({
    ...JSON.parse(line),
    n: undefined,
    hash: undefined,
    actor: 'x',
  }));
  expect(await breaksWith(lines)).toEqual([]);
  expect(await breaksWith(lines.with(1, lines[1].replace('"actor":"', '"actor":"x')))).toEqual([
    'altered 2',
  ]);
  expect(await breaksWith(lines.with(asked, lines[asked].replace('then', 'else')))).toEqual([
    `altered ${asked + 1}`,
  ]);
  expect(await breaksWith(lines.toSpliced(2, 1))).toEqual(['missing 3']);
  expect(await breaksWith(lines.slice(0, -1))).toEqual([`missing ${lines.length}`]);
  expect(await breaksWith(chained(rewritten, START).lines)).toEqual([`altered ${lines.length}`]);
  vault.remove(path);
  expect(vault.cli('audit', 'verify')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Entry 1 is missing'),
  });
});

test.each(['altered', 'missing'])(
  'an entry that was %s before its commit still shows after it',
  async (problem) => {
    const vault = await newVault();
    const library = await vault.open();
    for (const text of ['one', 'two']) await library.query({ text });
    const folder = '.git/vault-tools/root/reads';
    const first = readdirSync(vault.path(folder)).find((name) =>
      vault.read(`${folder}/${name}`).includes('"one"'),
    );
    if (problem === 'missing') vault.remove(`${folder}/${first}`);
    else vault.replace(`${folder}/${first}`, '"one"', '"uno"');
    expect((await library.audit({ check: 'verify' })).breaks).toMatchObject([
      { problem, path: null },
    ]);
    await library.remember({ text: 'A' });
    expect((await library.audit({ check: 'verify' })).breaks).toMatchObject([
      { problem, path: expect.any(String) },
    ]);
  },
);

test('a full journal file is followed by another', async () => {
  const vault = await newVault();
  const library = await vault.open();
  for (let count = 0; count < 16; count++) await library.query({ text: 'word '.repeat(1900) });
  for (const text of ['A', 'B'])
    await library.query({ text }).then(() => library.remember({ text }));
  expect(vault.git('ls-files', 'memory/logs/reads-*').split('\n')).toHaveLength(2);
  expect([
    (await library.audit({ check: 'verify' })).intact,
    (await library.audit({ operation: 'query' })).total,
  ]).toEqual([true, 18]);
});

test('calls at once leave the chain whole', async () => {
  const vault = await newVault();
  await Promise.all(
    Array.from({ length: 9 }, (_, at) =>
      vault.start(at % 3 ? ['query', `q${at}`] : ['remember', `f${at}`]),
    ),
  );
  expect(vault.json('audit', 'verify').intact).toBe(true);
  expect(vault.json('audit', '--operation', 'query').total).toBe(6);
});

test('any entries make a chain in which each follows only the one before', () => {
  const entries = fc.array(fc.record({ actor: fc.string(), text: fc.string({ unit: 'binary' }) }), {
    minLength: 2,
  });
  fc.assert(
    fc.property(entries, (some) => {
      const { lines } = chained(some, START);
      return (
        lines.every((line, at) => follows(line, linkOf(lines[at - 1] ?? '') ?? START)) &&
        !follows(lines[1], START)
      );
    }),
    SEED,
  );
});
