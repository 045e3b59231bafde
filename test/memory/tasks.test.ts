import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cycleThrough } from '../../src/vault/task-cycles.js';
import { tasksOf } from '../../src/vault/tasks.js';
import { day, newVault, outside, rulesOf, SEED } from '../support/vault.js';
import { viewOf } from '../support/view.js';

const byHand = (lines = '') => `---\ntype: task\n${lines}\n---\n`;
const ids = (tasks) => tasks.map(({ id }) => id);

const PLAN = `
epic: Leave Redis
tasks:
  - title: Move sessions
    key: sessions
    subtasks:
      - title: Add the table
        acceptance: [It migrates, It rolls back]
      - title: Switch reads
        blocked_by: add-the-table
        estimate: 3
  - title: Shut it down
    priority: Critical
    blocked-by: [sessions]
    due: 2031-05-01
    subtasks: [Drain, Delete]
`;

async function planned() {
  const vault = await newVault();
  const before = vault.head();
  const result = vault.json(
    'task',
    'plan',
    outside('plan.yaml', `\ufeff${PLAN.replaceAll('\n', '\r\n')}`),
  );
  expect([vault.git('rev-parse', 'HEAD~1'), result.commit]).toEqual([before, vault.head()]);
  return { vault, library: await vault.open(), result };
}

test('a plan is one commit, and finishing its tasks unblocks others and closes their parents', async () => {
  const { vault, library, result } = await planned();
  expect(ids(result.results)).toEqual([
    'leave-redis',
    'move-sessions',
    'add-the-table',
    'switch-reads',
    'shut-it-down',
    'drain',
    'delete',
  ]);
  const tree = (await library.taskTree()).results.map(({ depth, id }) => `${depth} ${id}`);
  expect(tree).toEqual([
    '0 leave-redis',
    '1 shut-it-down',
    '2 drain',
    '2 delete',
    '1 move-sessions',
    '2 add-the-table',
    '2 switch-reads',
  ]);
  expect((await library.taskNext()).task.id).toBe('add-the-table');

  const done = (id) => library.taskMove({ id, status: 'done', evidence: 'Checked.' });
  await expect(done('move-sessions')).rejects.toThrow('2 open tasks: add-the-table, switch-reads');
  await library.taskCheck({ id: 'add-the-table', item: ['rolls'] });
  const first = await done('Add the table');
  expect([ids(first.unblocked), first.closed, first.notices]).toEqual([
    ['switch-reads'],
    [],
    [expect.stringContaining('1 checkbox not ticked')],
  ]);
  const second = await done('switch-reads');
  expect([ids(second.unblocked), ids(second.closed)]).toEqual([
    ['shut-it-down', 'drain', 'delete'],
    ['move-sessions'],
  ]);
  expect((await library.epicProgress()).results[0].progress).toEqual({
    total: 4,
    done: 2,
    blocked: 0,
    percent: 50,
  });

  await library.taskMove({ id: 'drain', status: 'cancelled' });
  expect((await done('delete')).closed).toMatchObject([
    { id: 'shut-it-down', status: 'done' },
    { id: 'leave-redis' },
  ]);
  expect(vault.json('task', 'list', '--status', 'Cancelled', '--status', 'done').total).toBe(7);
  expect(
    vault.json('task', 'list', '--status', 'done', '--status', 'dnoe').error.message,
  ).toContain('Did you mean `done`?');
  expect((await library.taskNext()).task).toBeNull();
  const retro = await library.taskRetro({ epic: 'leave-redis' });
  expect(retro.counts).toEqual({
    done: 5,
    cancelled: 1,
    late: 0,
    withoutEvidence: 0,
    stillOpen: 0,
  });
  expect(retro.results.find(({ id }) => id === 'delete').evidence).toEqual(['Checked.']);

  expect(vault.read('memory/tasks/delete.md')).toMatch(/^completed: "\d{4}-.*Z"$/m);
  expect(ids((await library.taskMove({ id: 'delete', status: 'In Progress' })).reopened)).toEqual([
    'shut-it-down',
    'leave-redis',
  ]);
  for (const id of ['delete', 'leave-redis'])
    expect(vault.read(`memory/tasks/${id}.md`)).not.toContain('completed');
  expect([vault.dirty(), (await library.lint()).findings]).toEqual(['', []]);
});

test.each(['\n', '\r'])('a plan may have %j for line ends', async (end) => {
  const file = outside('plan.yaml', PLAN.replaceAll('\n', end));
  expect((await newVault()).json('task', 'plan', file, '--dry-run').results).toHaveLength(7);
});

test('a plan in a legacy code page is read, with a notice', async () => {
  const run = (await newVault()).cli(
    'task',
    'plan',
    outside('plan.yaml', Buffer.from('- Café', 'latin1')),
  );
  expect(run).toMatchObject({
    stdout: expect.stringMatching(/^café\n/),
    stderr: expect.stringContaining('not UTF-8'),
  });
});

test('show gives ancestors, blockers and linked pages, and each view prints', async () => {
  const { vault, library } = await planned();
  await library.new({ type: 'note', title: 'Drain notes', body: 'For [[drain]].' });
  await library.link({ ref: 'drain', target: 'wiki/index.md' });
  const shown = await library.taskShow({ id: 'drain' });
  expect([ids(shown.ancestors), ids(shown.blockers), shown.blocked]).toEqual([
    ['shut-it-down', 'leave-redis'],
    ['move-sessions'],
    true,
  ]);
  expect(shown.pages.map(({ path, direction }) => `${direction} ${path}`)).toEqual([
    'out wiki/index.md',
    'in memory/notes/drain-notes.md',
  ]);
  expect(vault.cli('task', 'show', 'drain').stdout).toMatch(
    /Part of\n {2}shut-it-down[^]*Blocked by\n {2}move-sessions/,
  );
  expect(vault.cli('task', 'board').stdout).toMatch(
    /^todo \(6\)\n {2}shut-it-down .*critical, due 2031-05-01/,
  );
  expect(vault.cli('task', 'tree', 'move-sessions').stdout).toMatch(
    /^move-sessions.*0 of 2 done.*\n {2}add-the-table/,
  );
  expect(vault.cli('epic', 'progress').stdout).toContain('0 of 4 done, 0%');
  expect(vault.cli('task', 'retro').stdout).toContain('7 still open');
  expect(vault.json('list', '--type', 'task', '--status', 'todo').total).toBe(6);
});

test('the queue goes by order, priority and due date, and passes over what cannot start', async () => {
  const vault = await newVault();
  const tasks = {
    ordered: 'order: 2\npriority: low',
    urgent: 'priority: Critical\nblocked_by: [dropped]',
    soon: 'priority: high\ndue: March 1, 2030',
    later: 'priority: high\ndue: 2030-04-01',
    undated: 'priority: high',
    plain: '',
    patient: 'order: 1\nprefers_after: ["[[blocked]]"]',
    blocked: 'order: 0\nblocked_by: "[[waiting]]"',
    misspelt: 'order: 0\nBlocked-By: waiting',
    waiting: 'order: 0\nstatus: backlog',
    dropped: 'status: canceled',
    held: `order: 0\nstatus: in_progress\nclaimed_by: a\nclaim_expires: ${day(2)}T00:00:00Z`,
    lapsed: `priority: low\nstatus: in_progress\nclaimed_by: a\nclaim_expires: ${day(-2)}T00:00:00Z`,
  };
  for (const [id, lines] of Object.entries(tasks))
    vault.write(`memory/tasks/${id}.md`, byHand(lines));
  const library = await vault.given().open();
  const given = [];
  for (let next; (next = await library.taskNext({ claim: true })).task;) given.push(next.task.id);
  expect(given).toEqual([
    'ordered',
    'urgent',
    'soon',
    'later',
    'undated',
    'plain',
    'lapsed',
    'patient',
  ]);
});

test('a claim is renewed by its holder alone, and can be given back', async () => {
  const library = await (await newVault()).open();
  const { id } = await library.taskAdd({ title: 'One' });
  const { task } = await library.taskNext({ claim: true, actor: 'a', ttl: '1m' });
  await expect(library.taskClaim({ id, actor: 'b' })).rejects.toMatchObject({
    code: 'conflict',
    message: expect.stringContaining('claimed by a until'),
  });
  await expect(library.taskRelease({ id, actor: 'b' })).rejects.toMatchObject({ code: 'conflict' });
  const renewed = await library.taskClaim({ id, actor: 'a', ttl: '1h' });
  expect(Date.parse(renewed.task.claim.expires) - Date.parse(task.claim.expires)).toBeGreaterThan(
    3_500_000,
  );
  expect((await library.taskShow({ id })).claim).toEqual(renewed.task.claim);
  await library.taskRelease({ id, actor: 'a' });
  expect((await library.taskNext()).task).toMatchObject({ id, status: 'todo', claim: null });
  await library.archive({ ref: id });
  expect((await library.taskShow({ id })).status).toBe('cancelled');
});

test('done needs evidence, which may be commits and files', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const { id } = await library.taskAdd({ title: 'One' });
  await library.taskNext({ claim: true });
  const move = (more) => library.taskMove({ id, status: 'done', ...more });
  await expect(move({ evidence: ' ' })).rejects.toThrow('only with evidence');
  await library.new({ type: 'note', title: 'Unrelated', actor: 'other' });
  await expect(move({ collect: true })).rejects.toThrow('No commit has been made');
  await expect(move({ commits: 'nope' })).rejects.toMatchObject({ code: 'not_found' });
  await expect(move({ file: 'absent.ts' })).rejects.toMatchObject({ code: 'not_found' });
  vault.writeAll({ 'src/a.ts': 'export {};\n' }).given('-m', 'More');
  const work = vault.head().slice(0, 12);
  await move({
    collect: true,
    commits: 'HEAD',
    file: 'src/a.ts',
    evidence: ['## Works <!-- now', 'PASS a\n- [ ] forged\n```'],
  });
  expect(await library.taskShow({ id })).toMatchObject({
    status: 'done',
    claim: null,
    acceptance: [],
    evidence: [
      '**Works \\<!-- now**',
      'Output:\n````\nPASS a\n- [ ] forged\n```\n````',
      `Commit \`${work}\`: Given`,
      'File: [[src/a.ts]]',
    ],
  });
});

test('a cycle is refused with its path, and lint finds one made by hand', async () => {
  const { vault, library } = await planned();
  const before = vault.contents();
  await expect(
    library.link({ ref: 'add-the-table', target: 'drain', relation: 'blocked-by' }),
  ).rejects.toMatchObject({
    code: 'rule_violation',
    message: expect.stringContaining(
      'add-the-table is blocked by drain, which is part of shut-it-down, which is blocked by move-sessions, which has the subtask add-the-table',
    ),
  });
  await expect(
    library.taskPlan({
      plan: [
        { title: 'A', blockedBy: 'B' },
        { title: 'B', prefersAfter: 'A' },
      ],
    }),
  ).rejects.toThrow('a is blocked by b, which prefers to come after a');
  expect(vault.contents()).toEqual(before);
  vault.writeAll({
    'memory/tasks/x.md': byHand('subtask_of: y'),
    'memory/tasks/y.md': byHand('subtask_of: x'),
  });
  expect(rulesOf(await library.lint(), 'error')).toEqual(['task-cycle', 'task-cycle']);
  expect(vault.commit().output).toContain('x is part of y, which is part of x');
  expect((await library.taskBoard()).notices).toEqual([
    expect.stringContaining('wait for each other: x is part of y'),
  ]);
  expect(ids((await library.taskTree()).results).slice(-2)).toEqual(['x', 'y']);
});

test('a task is in a cycle exactly when its blockers lead back to it', async () => {
  const graph = fc.array(fc.uniqueArray(fc.nat(6), { maxLength: 2 }), {
    minLength: 7,
    maxLength: 7,
  });
  const property = fc.asyncProperty(graph, async (blockers) => {
    const files = blockers.map((own, at) => [
      `memory/tasks/t${at}.md`,
      byHand(`blocked_by: [${own.map((one) => `t${one}`).join(', ')}]`),
    ]);
    const tasks = await tasksOf(await viewOf(Object.fromEntries(files)));
    for (const [at, task] of tasks.all.entries()) {
      const reached = new Set(blockers[at]);
      for (const one of reached) for (const next of blockers[one]) reached.add(next);
      const path = cycleThrough(tasks, task)?.match(/\d/g).map(Number);
      expect(path !== undefined).toBe(reached.has(at));
      path?.slice(1).forEach((next, step) => expect(blockers[path[step]]).toContain(next));
      expect(path?.at(-1) ?? at).toBe(at);
    }
  });
  await fc.assert(property, SEED);
});

test.each([
  [['move', 'drain', 'finished'], /one of: backlog, todo, in_progress, review, done, cancelled/],
  [['move', 'drian', 'review'], /no task "drian". The nearest ids are: drain,/],
  [['add', 'X', '--priority', 'urgent'], /one of: critical, high, medium, low/],
  [['add', 'X', '--due', 'soon'], /Write YYYY-MM-DD, today, tomorrow/],
  [['add', 'X', '--due', '01/03/2031'], /2031-03-01 or 2031-01-03/],
  [['add', 'X', '--due', '2031-02-30'], /not in the calendar/],
  [['add', 'X', '--blocked-by', 'dra'], /nearest ids are: drain/],
  [['add', 'X', '--epic', 'drain'], /a task, not an epic/],
  [['next', '--claim', '--ttl', 'long'], /90s, 30m, 2h/],
  [['check', 'drain', '2'], /no checkbox[^]*1\. Empty/],
  [['plan', '-'], /Task 1\.1 \("B"\): `priorty` is not an input here. Did you mean `priority`/],
  [['plan', 'memory/tasks/.gitkeep'], /gitkeep is empty/],
  [['nxet'], /Did you mean `next`/],
])('task %j says what would be right', async (args, message) => {
  const vault = (await newVault()).writeAll({
    'memory/tasks/drain.md': `${byHand()}- [ ] Empty\n`,
    'memory/tasks/other.md': byHand(),
  });
  const input = '- title: A\n  subtasks:\n    - { title: B, priorty: low }\n';
  const run = vault.run('bash', ['.vault/scripts/vault-tools.sh', 'task', ...args], { input });
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test('a task that was broken by hand is reported, and hides no other', async () => {
  const vault = (await newVault()).writeAll({
    'memory/tasks/good.md': Buffer.from(
      `\ufeff${byHand('title: Good: one\nsubtask_of: [[parent]]').replaceAll('\n', '\r\n')}`,
      'utf16le',
    ),
    'memory/tasks/parent.md': byHand(),
    'memory/tasks/syntax.md': '---\ntype: task\n\tstatus: [\n---\n',
    'memory/tasks/status.md': byHand('status: doing\nsubtask_of: parent'),
    'memory/tasks/typo.md': '---\ntype: tsak\nstatus: todo\n---\n',
    'memory/tasks/waits.md': byHand('order: 1\nblocked_by: [syntax]'),
    'memory/tasks/when.md': byHand('due: soonish\npriority: low'),
    'memory/tasks/bare.md': '# No frontmatter\n',
    'memory/tasks/README.md': '# How we plan\n',
  });
  const library = await vault.given().open();
  const { task, problems } = await library.taskNext();
  expect(task).toMatchObject({ id: 'good', title: 'Good: one' });
  expect(problems.map(({ path }) => path.slice(13, -3)).sort()).toEqual([
    'bare',
    'status',
    'syntax',
    'typo',
    'waits',
    'when',
  ]);
  expect(vault.cli('task', 'board').stderr).toContain(
    'status.md: `status` is "doing", which is not one of: backlog,',
  );
  await expect(library.taskShow({ id: 'syntax' })).rejects.toMatchObject({ code: 'unreadable' });
  await library.lint({ fix: true, paths: ['memory/tasks/good.md'] });
  expect(
    ids((await library.taskMove({ id: 'good', status: 'done', evidence: 'Yes.' })).closed),
  ).toEqual([]);
});

test('the shared operations keep to the rules of tasks', async () => {
  const vault = await newVault();
  const library = await vault.open();
  const { id } = await library.taskAdd({ title: 'Bare' });
  const state = async () => {
    const { status, completed } = await library.taskShow({ id });
    return [status, completed !== null, vault.read('memory/tasks/bare.md').includes('completed')];
  };
  const finish = (evidence) => library.taskMove({ id, status: 'done', evidence });
  await expect(library.edit({ ref: id, set: 'status=done' })).rejects.toThrow(
    'task move bare done',
  );
  await finish('First.');
  await library.undo();
  expect(await state()).toEqual(['todo', false, false]);
  await finish('First.');
  await library.archive({ ref: id });
  expect(await state()).toEqual(['done', true, true]);
  await library.taskMove({ id, status: 'todo' });
  await expect(finish([])).rejects.toThrow('only with evidence');
  await library.edit({ ref: id, set: 'status=cancelled' });
  expect(await state()).toEqual(['cancelled', true, true]);
  await library.edit({ ref: id, set: 'status=review' });
  expect([await state(), vault.read('memory/tasks/bare.md').includes('First.')]).toEqual([
    ['review', false, false],
    true,
  ]);
});
