import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { estimateTokens } from '../../src/markdown/tokens.js';
import { day, newVault, page } from '../support/vault.js';

const headingsOf = (text) => text.match(/(?<=^## )[^:\n]*/gm);

async function busyVault() {
  const vault = await newVault();
  vault.addPage('load', page('Load'));
  const library = await vault.given().open();
  await library.identitySet({
    scope: 'person',
    name: 'reviewer',
    team: 'Payments',
    text: 'Wants short answers.',
  });
  await library.identitySet({ scope: 'team', name: 'Search', text: 'Not this team.' });
  await library.identitySet({
    scope: 'team',
    name: 'Payments',
    text: `We run billing.\n\n## Next tasks\n\n${'A long line of policy. '.repeat(400)}`,
  });
  await library.identitySet({ scope: 'org', text: 'Old words.' });
  await library.identitySet({ scope: 'organization', name: 'The shop', text: 'We sell tea.' });
  await library.taskPlan({
    plan: Array.from({ length: 12 }, (_, at) => ({ title: `Task ${at}`, order: at })),
  });
  await library.taskNext({ claim: true, actor: 'a' });
  await library.taskMove({ id: 'task-1', status: 'done', evidence: 'Tested.' });
  await library.traceAdd({
    summary: 'Which store',
    category: 'c',
    decision: 'Use Redis',
    reasoning: 'Fast.',
    input: 'load',
  });
  await library.query({ text: 'zebra migration' });
  await library.checkpoint({
    summary: 'Half way.',
    open: ['Ask about keys'],
    decided: ['No weekends'],
    actor: 'a',
  });
  return { vault, library };
}

test('the briefing tells all in order, within any budget', async () => {
  const { vault, library } = await busyVault();
  vault.append('wiki/concepts/load.md', 'More.\n');
  const full = await library.briefing();
  expect(headingsOf(full.briefing)).toEqual([
    'Organisation',
    'Team',
    'Person',
    'Last handoff',
    'Claimed tasks',
    'Next tasks',
    'Recent decisions',
    'Decisions awaiting an outcome',
    'Decisions gone stale',
    'Unanswered questions',
    'Vault health',
  ]);
  for (const part of [
    '> We sell tea.',
    'Open: Ask about keys',
    'task-0: Task 0 (held by a)',
    '… 5 more: `task list',
    'which-store: Use Redis',
    'wiki/concepts/load.md changed',
    '"zebra migration"',
    'more: `read memory/identity/team-payments.md`',
  ])
    expect(full.briefing).toContain(part);
  expect(full.briefing).not.toMatch(/Old words|Not this team/);
  expect(full.handoff).toMatchObject({
    summary: 'Half way.',
    done: ['[[memory/tasks/task-1.md|Task 1]]'],
    decided: ['No weekends', '[[memory/decisions/which-store.md|Which store]]'],
    open: ['Ask about keys', 'Claimed by a: [[memory/tasks/task-0.md|Task 0]]'],
  });
  expect(vault.cli('briefing').stdout).toBe(`${full.briefing}\n`);
  for (const budget of [50, 100, 400, 1500, 20_000]) {
    const { briefing, tokens, omitted } = await library.briefing({ budget });
    expect([tokens, tokens <= budget, omitted === 0]).toEqual([
      estimateTokens(briefing),
      true,
      budget === 20_000,
    ]);
    expect(briefing.includes('Cut short')).toBe(headingsOf(briefing)?.length !== 11);
  }
});

test('the confidence falls for each reason that it names', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const confidence = async () => (await library.briefing()).confidence;
  expect(await confidence()).toEqual({
    score: 85,
    reasons: [{ reason: 'no handoff was written', points: 15 }],
  });
  await expect(library.checkpoint()).rejects.toThrow('nothing to hand over');
  await library.checkpoint({ done: 'Set it up' });
  expect(await confidence()).toEqual({ score: 100, reasons: [] });
  vault.addPage('old', page('Old', { updated: day(-31) }));
  vault.addPage('fresh', page('Fresh', { updated: day(-30) }));
  vault.writeAll({
    'memory/tasks/bare.md': '---\ntype: task\nstatus: done\n---\n\n## Evidence\n\n%% To come. %%\n',
    'memory/tasks/lapsed.md': `---\ntype: task\nstatus: in_progress\nclaimed_by: a\nclaim_expires: ${day(-1)}\n---\n`,
  });
  expect(await confidence()).toEqual({
    score: 77,
    reasons: [
      { reason: '1 expired claim left: lapsed', points: 10 },
      { reason: '1 stale page of 2', points: 8 },
      { reason: '1 task done without evidence: bare', points: 5 },
    ],
  });
  expect((await library.status()).health.stale).toBe(1);
});

test('MEMORY.md is short, keeps what people wrote, and stays out of search', async () => {
  const { vault, library } = await busyVault();
  await library.memoryRefresh();
  vault.append('MEMORY.md', '\nMy own line.\n');
  await library.lesson({ problem: 'It broke', solution: 'Mend it' });
  await library.memoryRefresh();
  const text = vault.read('MEMORY.md');
  expect(text).toMatch(/\[\[memory\/tasks\/task-0.md\|Task 0\]\][^]*it-broke[^]*My own line/);
  expect(text.split('\n').length).toBeLessThan(60);
  expect((await library.memoryRefresh()).commit).toBeNull();
  expect((await library.lint({ paths: ['MEMORY.md', 'memory'] })).findings).toEqual([]);
  expect((await library.query({ text: 'broke' })).results.map(({ path }) => path)).toEqual([
    'memory/notes/it-broke.md',
  ]);
});

test('a new vault has four Bases, which use only documented keys and known properties', async () => {
  const vault = await newVault();
  const schemas = ['task', 'decision'].map((type) =>
    JSON.parse(vault.read(`.vault/schemas/${type}.json`)),
  );
  const known = [
    'created',
    'updated',
    'summary',
    'confidence',
    'owner',
    'actor',
    ...schemas.flatMap(({ properties }) => Object.keys(properties)),
  ];
  const files = vault.git('ls-files', 'views').split('\n');
  expect(files).toEqual(
    ['decisions', 'drafts-to-review', 'open-tasks', 'stale-pages'].map(
      (name) => `views/${name}.base`,
    ),
  );
  for (const file of files) {
    const { filters, views, ...rest } = parse(vault.read(file));
    expect([
      Object.keys(rest).filter((key) => key !== 'formulas'),
      Object.keys(filters),
      views[0].type,
    ]).toEqual([[], ['and'], 'table']);
    for (const filter of filters.and.flatMap((one) => one.or ?? one))
      expect(filter).toMatch(/^!?file\.inFolder\("\w+"\)$|^\w+ (==|!=|<) /);
    for (const name of vault.read(file).match(/(?<=note\.)\w+/g)) expect(known).toContain(name);
  }
});

test('what is open stays open until a checkpoint says otherwise', async () => {
  const library = await (await newVault()).open();
  const after = async (input) => (
    await library.checkpoint(input),
    (await library.briefing()).handoff.open
  );
  await after({ open: ['Old <keys>', 'Backups'] });
  expect(await after({ done: 'Backups' })).toEqual(['Old \\<keys>']);
  expect([await after({ done: 'More' }), await after({ open: '' })]).toEqual([
    ['Old \\<keys>'],
    [],
  ]);
});
