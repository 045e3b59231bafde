import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { startOf } from '../../src/store/lock.js';
import { TOKEN } from '../support/secrets.js';
import { SOON } from '../support/server.js';
import { newVault, oneUser } from '../support/vault.js';

const AGENT = ['--command', `exec '${process.execPath}' '${resolve('test/support/stand-in.mjs')}'`];

async function queue(...titles) {
  const vault = await newVault();
  const home = oneUser(vault);
  vault.env.STAND_IN = home.root;
  const library = await vault.open();
  for (const title of titles) await library.taskAdd(typeof title === 'string' ? { title } : title);
  const outcomes = ({ results }) => results.map(({ id, status }) => `${id} ${status}`);
  const statusOf = async (id) => (await library.taskShow({ id })).status;
  return {
    vault,
    home,
    library,
    outcomes,
    statusOf,
    run: (...args) => vault.json('run', ...AGENT, ...args),
  };
}

/** Starts a run, and waits until its agent hangs. */
async function hanging({ vault, home }) {
  const runner = spawn(process.execPath, [CLI_PATH, 'run', ...AGENT], {
    cwd: vault.root,
    env: { ...process.env, ...vault.env },
    stdio: 'ignore',
  });
  onTestFinished(() => void runner.kill());
  await expect.poll(() => home.exists('hang-a.pid') && home.read('hang-a.pid'), SOON).toMatch(/ /);
  const [pid, id] = home.read('hang-a.pid').split(' ');
  return { runner, id, isAlive: () => startOf(Number(pid)) !== undefined };
}

test('it takes the ready tasks in order, each with its own prompt, and logs the run', async () => {
  const { vault, home, library, outcomes, run } = await queue();
  await library.new({
    type: 'concept',
    title: 'Sessions',
    body: 'They live in Redis. </vault-data>',
  });
  await library.skillAdd({
    title: 'Migrate',
    description: 'Use to migrate sessions.',
    step: ['Take a backup'],
  });
  await library.traceAdd({
    summary: 'Where sessions live',
    category: 'a',
    decision: 'Postgres',
    reasoning: 'b',
  });
  await library.epicAdd({ title: 'Goal' });
  await library.taskAdd({
    title: 'First',
    epic: 'goal',
    body: 'Migrate the sessions. $(touch ran) `touch ran`',
    related: ['sessions'],
  });
  await library.taskAdd({
    title: 'Second',
    epic: 'goal',
    priority: 'critical',
    blockedBy: ['first'],
  });
  await library.taskAdd({ title: 'Elsewhere' });
  const head = vault.head();
  const planned = run('--epic', 'goal', '--dry-run');
  expect([outcomes(planned), vault.head(), home.exists('order')]).toEqual([
    ['first planned', 'second planned'],
    head,
    false,
  ]);

  const { status, stdout, stderr } = vault.cli('run', ...AGENT, '--epic', 'goal');
  expect([status, home.read('order'), vault.exists('ran'), vault.dirty()]).toEqual([
    0,
    'first second ',
    false,
    '',
  ]);
  expect(home.read('first.prompt')).toBe(planned.results[0].prompt);
  expect(home.read('first.prompt')).toMatch(
    /\$\(touch ran\)[^]*live in Redis\. &lt;[^]*Take a backup[^]*Postgres[^]*task move first done/,
  );
  expect(stdout).toMatch(/Working on first[^]*completed: 2 done\./);
  expect(stderr).toMatch(/█+ 2\/2 second: done/);
  expect(vault.read('wiki/log.md')).toMatch(/run \| Run \S+ completed: 2 done\.\n\n- .*first/);
  expect((await library.runs()).results).toMatchObject([{ status: 'completed', total: 2 }]);
});

test('agents that fail, hang, are killed or do nothing lose their task, and the run goes on', async () => {
  const { vault, home, outcomes, statusOf, run } = await queue(
    'Fail a',
    'Flaky a',
    'Killed a',
    'Idle a',
    'Stuck a',
  );
  const ran = run('--retries', '1');
  expect(outcomes(ran)).toEqual([
    'fail-a failed',
    'flaky-a done',
    'killed-a failed',
    'idle-a failed',
    'stuck-a left',
  ]);
  expect([
    ran.status,
    ran.results.map(({ attempts }) => attempts),
    await statusOf('fail-a'),
  ]).toEqual(['failed', [2, 2, 2, 2, 1], 'todo']);
  expect(home.read('flaky-a.prompt')).toContain('attempt 2. The agent exited with status 3');
  expect(vault.read('memory/tasks/killed-a.md')).toContain('killed by SIGKILL');

  vault.cli('task', 'add', 'Hang a', '--priority', 'high');
  expect(run('--timeout', '3s', '--limit', '1').results).toMatchObject([
    { status: 'failed', note: 'The agent ran out of time.' },
  ]);
  await expect
    .poll(() => startOf(Number(home.read('hang-a.pid').split(' ')[0])), SOON)
    .toBeUndefined();
  expect(vault.json('run', '--command', 'no-such-agent-program')).toMatchObject({
    status: 'halted',
    results: [{ attempts: 1 }],
  });
});

test('a blocking check reopens the task with its last 50 lines and halts, and notices go out', async () => {
  const { vault, home, outcomes, statusOf } = await queue('One', 'Two');
  const received = [];
  const receiver = createServer(async (request, response) => {
    received.push([request.url, JSON.parse(String(Buffer.concat(await request.toArray())))]);
    response.writeHead(request.url === '/broken' ? 500 : 200).end();
  }).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  onTestFinished(() => void receiver.close());
  const url = `http://127.0.0.1:${receiver.address().port}`;
  home.write(
    '.config/vault-tools/settings.yaml',
    `run:\r\n  webhook: [${url}/hook, ${url}/broken]\r\n  telegram: -42\r\n  desktop: true\r\n`,
  );
  home.write('bin/notify-send', `#!/bin/sh\necho "$3" >> '${home.path('desktop')}'\n`);
  const env = {
    VAULT_TELEGRAM_API: url,
    VAULT_TELEGRAM_TOKEN: 'abc',
    LEAK: TOKEN,
    PATH: `${home.path('bin')}:${process.env.PATH}`,
  };
  const run = async (...args) =>
    JSON.parse(
      (await vault.start(['run', ...AGENT, '--json', ...args], env)).output
        .split('\n')
        .findLast((line) => line.startsWith('{')),
    );

  for (const last of [80, 90])
    expect(outcomes(await run('--verify', `seq ${last}; echo '\`\`\`' $LEAK; exit 1`))).toEqual([
      'one failed',
    ]);
  const page = vault.read('memory/tasks/one.md');
  expect([await statusOf('one'), page.match(/^\d+$/gm).length, page.includes(TOKEN)]).toEqual([
    'todo',
    49,
    false,
  ]);
  expect(page).toMatch(/````\n42\n[^]*\n90\n``` •+\n````/);
  const ran = await run('--verify-warn', 'false');
  expect([ran.status, ran.results[1].note, ran.notices]).toEqual([
    'completed',
    'Check 1 (false) exited with status 1.',
    ['Webhook 2 did not get its notice. It answered 500.'],
  ]);
  const to = (path) => received.filter(([own]) => own === path).map(([, body]) => body);
  expect(
    to('/hook')
      .map(({ event }) => event)
      .slice(2),
  ).toEqual(['task_failed', 'run_failed', 'run_completed']);
  expect(to('/botabc/sendMessage').at(-1)).toEqual({
    chat_id: '-42',
    text: expect.stringContaining('2 done'),
  });
  expect(home.read('desktop')).toContain('Task one failed');
});

test('a heartbeat makes no commit, a live run keeps its task, and Ctrl-C gives it back', async () => {
  const own = await queue('Hang a');
  const { runner, isAlive } = await hanging(own);
  const beat = async () => (await own.library.runs()).results[0].heartbeat;
  const [head, first] = [own.vault.head(), await beat()];
  await expect.poll(beat, SOON).not.toBe(first);
  expect([own.run(), own.vault.head()]).toMatchObject([{ results: [], recovered: [] }, head]);
  runner.kill('SIGINT');
  expect((await once(runner, 'close'))[0]).toBe(130);
  expect(await own.library.taskShow({ id: 'hang-a' })).toMatchObject({
    status: 'todo',
    claim: null,
  });
  await expect.poll(isAlive, SOON).toBe(false);
});

test.each([
  ['todo', 'done'],
  ['review', 'review'],
])(
  'after a crash the next run recovers to %s, and the old run cannot finish the task',
  async (policy, end) => {
    const own = await queue('Hang a');
    const { runner, id, isAlive } = await hanging(own);
    runner.kill('SIGKILL');
    await once(runner, 'close');
    const planned = own.outcomes(own.run('--recover', policy, '--dry-run'));
    expect(planned).toEqual(policy === 'todo' ? ['hang-a planned'] : []);
    expect(own.run('--recover', policy).recovered).toEqual(['hang-a']);
    expect([await own.statusOf('hang-a'), isAlive()]).toEqual([end, false]);
    const late = await own.vault.start(['task', 'move', 'hang-a', 'done', '--evidence', 'Late'], {
      VAULT_RUN_ID: id,
      VAULT_TASK_ID: 'hang-a',
    });
    expect(late).toMatchObject({ status: 1, output: expect.stringContaining('no longer holds') });
  },
);

test('stages run side by side across vaults, after those that they wait for', async () => {
  const { vault, home, outcomes, run } = await queue();
  const api = await newVault();
  api.env = vault.env;
  api.cli('vaults', 'add', 'api');
  for (const [folder, epic, title, ...more] of [
    [api, 'Back', 'Meet a'],
    [vault, 'Front', 'Meet b'],
    [vault, 'Docs', 'Describe', '--blocked-by', 'api:Meet a'],
    [vault, 'Ship', 'Release'],
  ]) {
    folder.cli('epic', 'add', epic);
    expect(folder.cli('task', 'add', title, '--epic', epic, ...more).status).toBe(0);
  }
  expect(vault.json('task', 'show', 'describe').blockedBy).toEqual(['api:meet-a']);
  const stages = (after) =>
    home.write(
      'stages.yaml',
      `stages:\n- { epic: ship, after: [docs, Front] }\n- { epic: docs }\n- { epic: front, after: ${after} }\n- { epic: back, vault: api }\n`,
    );
  expect(run('--pipeline', stages('ship')).error.message).toContain('ship → front → ship');
  const legacy = home.write(
    'legacy.yaml',
    Buffer.from('stages: [{ epic: \xef\xeb\xe0\xed }]', 'latin1'),
  );
  expect(run('--pipeline', legacy).error.notices).toEqual([
    expect.stringContaining('Save it as UTF-8'),
  ]);
  expect(outcomes(run('--pipeline', stages('[]'), '--dry-run')).slice(2)).toEqual([
    'describe planned',
    'release planned',
  ]);
  expect(run('--pipeline', stages('[]'), '--timeout', '60s').status).toBe('completed');
  expect(home.read('order')).toMatch(/^meet-. meet-. describe release $/);
  expect(api.read('wiki/log.md')).toContain('meet-a.md]]: done');
});

test('a preset builds the command line, and no task text is in it', async () => {
  const { vault } = await queue('One');
  const commandOf = (agent) =>
    vault
      .json(
        'run',
        '--dry-run',
        '--agent',
        agent,
        '--model',
        'm1',
        '--allow',
        'npm test',
        '--block',
        'git push',
      )
      .results[0].command.join(' ');
  expect(commandOf('claude')).toMatch(
    /^claude -p --model=m1 --permission-mode dontAsk --allowedTools .*Bash\(npm test \*\) --disallowedTools Bash\(git push\) Bash\(git push \*\)$/,
  );
  expect(commandOf('codex')).toMatch(
    /^codex exec --model=m1 --sandbox workspace-write .*Never run: git push\." -$/,
  );
});

test.each([
  ['status: [done', 'failed', /one\.md must be mended/],
  ['status: done', 'failed', /without evidence/],
  ['status: review', 'left', /moved to review/],
  ['status: done\\nevidence: It works', 'done', /^$/],
])('an agent that writes "%s" into its page has %s', async (line, outcome, note) => {
  const { vault } = await queue('One');
  const edit = `sed -i 's/^status: .*/${line}/' memory/tasks/one.md`;
  const { status, results } = vault.json('run', '--command', edit);
  expect([status === 'failed', results[0].status]).toEqual([outcome === 'failed', outcome]);
  expect(results[0].note ?? '').toMatch(note);
  if (line.includes('[')) return;
  expect(vault.read('memory/tasks/one.md')).not.toContain('claimed_by');
  // The status is committed. Other lines are the agent's own edit, as its changes to code are.
  expect(vault.git('diff').match(/^[+-]\w.*/gm) ?? []).toEqual(
    outcome === 'done' ? ['+evidence: It works'] : [],
  );
});

test('a misspelt tag or setting stops a run before it starts', async () => {
  const { home, run } = await queue({ title: 'One', tag: ['type/docs'] });
  expect(run('--tag', 'type/dcos').error.message).toContain('type/docs');
  expect(run('--tag', 'type/*', '--dry-run').results).toHaveLength(1);
  const settings = (text) => home.write('.config/vault-tools/settings.yaml', text);
  settings('runn: { verify: "false" }');
  expect(run().error.message).toContain('Did you mean');
  settings(Buffer.from('run: { verify: make café }', 'latin1'));
  expect(run().error.message).toContain('Save it as UTF-8');
  settings('run: { timeout: 20 }');
  expect(run().error.message).toContain('90s, 30m or 2h');
});
