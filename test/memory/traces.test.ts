import { expect, test } from 'vitest';
import { newVault, page } from '../support/vault.js';

const SESSIONS = {
  summary: 'Where to keep user sessions',
  category: 'storage',
  decision: 'Use Redis',
  reasoning: 'It is fast.',
};
const ids = ({ results }) => results.map(({ id }) => id);

async function withInputs() {
  const vault = await newVault();
  vault.addPage('load', page('Load', {}, 'We have 100 users. See [[peer]].'));
  vault.addPage('peer', page('Peer'));
  vault.addPage('rival', page('Rival'));
  return { vault, library: await vault.given().open() };
}

test('a trace satisfies SR-006 whatever its text holds', async () => {
  const { vault, library } = await withInputs();
  const reasoning = '## Consequences\n<!-- open\n%% open\n```\nunclosed';
  const { path, findings } = await library.traceAdd({
    ...SESSIONS,
    reasoning,
    input: 'load=evidence',
    policy: 'No new vendors',
    deviation: true,
  });
  expect(findings).toEqual([]);
  const { outline } = await library.read({ ref: path, outline: true });
  expect(outline.map(({ heading }) => heading).slice(1)).toEqual([
    'Context',
    'Decision',
    'Reasoning',
    'Policies',
    'Consequences',
  ]);
  expect((await library.tracePrecedent()).results).toMatchObject([
    {
      outcome: 'pending',
      deviation: true,
      inputs: [
        {
          path: 'wiki/concepts/load.md',
          role: 'evidence',
          hash: vault.git('hash-object', 'wiki/concepts/load.md'),
        },
      ],
    },
  ]);
});

test('a precedent goes stale when the body of an input changes, and only then', async () => {
  const { vault, library } = await withInputs();
  await library.traceAdd({ ...SESSIONS, input: 'load' });
  const first = async (diff) =>
    (await library.tracePrecedent({ text: 'session storage', diff })).results[0];
  await library.edit({ ref: 'load', set: 'owner=ops' });
  await library.move({ ref: 'peer', path: 'friend' });
  await library.move({ ref: 'load', path: 'traffic' });
  expect(await first()).toMatchObject({
    stale: false,
    inputs: [{ path: 'wiki/concepts/traffic.md' }],
  });
  vault.replace('wiki/concepts/traffic.md', '100 users', '9000 users');
  expect([(await first()).stale, (await first()).inputs[0].diff]).toEqual([true, undefined]);
  expect((await first(true)).inputs[0].diff).toMatch(
    /^-We have 100 users.*\n\+We have 9000 users/m,
  );
  expect(vault.cli('trace', 'precedent', 'sessions', '--diff').stdout).toMatch(
    /stale\n[^]*\+We have 9000/,
  );
});

test('an input can be pinned to an earlier version, or to one that is not committed', async () => {
  const { vault, library } = await withInputs();
  const { hash } = await library.read({ ref: 'load' });
  vault.replace('wiki/concepts/load.md', '[[peer]]', '[[rival]]');
  await library.traceAdd({ ...SESSIONS, input: [`load@${hash.slice(0, 10)}=old`, 'load=new'] });
  const inputs = async () => (await library.tracePrecedent({ diff: true })).results[0].inputs;
  expect((await inputs()).map(({ stale }) => stale)).toEqual([true, false]);
  vault.append('wiki/concepts/load.md', 'More.\n');
  expect((await inputs())[1].diff).toMatch(/^ We have.*rival.*\n\+More/m);
  await expect(
    library.traceAdd({ ...SESSIONS, input: `load@${'0'.repeat(10)}` }),
  ).rejects.toMatchObject({ code: 'not_found' });
});

test('a close precedent that decided otherwise is a warning', async () => {
  const library = await (await newVault()).open();
  await library.traceAdd(SESSIONS);
  const warns = async (more) =>
    (
      await library.traceAdd({
        ...SESSIONS,
        summary: 'Where to keep admin sessions',
        ...more,
        dryRun: true,
      })
    ).conflicts.length > 0;
  for (const decision of ['Use Postgres', 'Do not use Redis', 'Keep sessions in signed cookies'])
    expect(await warns({ decision }), decision).toBe(true);
  for (const decision of ['Use Redis', 'Keep them in Redis, with a short expiry'])
    expect(await warns({ decision }), decision).toBe(false);
  expect(await warns({ summary: 'Which font for the logo', decision: 'Use Garamond' })).toBe(false);
  const { notices } = await library.traceAdd({ ...SESSIONS, decision: 'Use Postgres' });
  expect(notices).toEqual([
    expect.stringContaining('where-to-keep-user-sessions chose "Use Redis"'),
  ]);
});

test('outcomes are recorded, and precedents are ranked and filtered', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const { id: old } = await library.traceAdd({
    ...SESSIONS,
    actor: 'a',
    tag: 'domain/engineering',
  });
  const { id: font } = await library.traceAdd({
    summary: 'Which font',
    category: 'design',
    decision: 'Garamond',
    reasoning: 'Users like it.',
    actor: 'b',
  });
  await library.traceOutcome({ id: old, outcome: 'failed', note: 'It evicted them.' });
  expect(vault.read(`memory/decisions/${old}.md`)).toMatch(
    /## Consequences[^]*: failed\. It evicted them\./,
  );
  const found = async (input) => ids(await library.tracePrecedent(input));
  expect([await found({ text: 'user sessions' }), await found({})]).toEqual([
    [old, font],
    [font, old],
  ]);
  for (const filter of [
    { category: 'Storage' },
    { tag: 'domain' },
    { actor: 'a' },
    { outcome: 'failed', text: 'users' },
  ])
    expect(await found(filter)).toEqual([old]);
  await library.traceOutcome({ id: old, outcome: 'superseded', supersededBy: font });
  expect(vault.read(`memory/decisions/${old}.md`)).toContain(
    `superseded_by:\n  - "[[memory/decisions/${font}.md]]"`,
  );
  await expect(library.traceOutcome({ id: 'which-fnot', outcome: 'mixed' })).rejects.toThrow(
    `nearest ids are: ${font}`,
  );
  await expect(library.traceOutcome({ id: font, outcome: 'fine' })).rejects.toThrow(
    'successful, failed, mixed, superseded',
  );
  expect((await library.lint()).findings).toEqual([]);
});
