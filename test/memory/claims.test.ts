import { expect, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { newVault, sharedVault } from '../support/vault.js';

async function clones() {
  const origin = await newVault();
  await (await origin.open()).taskPlan({ plan: ['A', 'B'] });
  return sharedVault(2, origin);
}

test('a claim that loses the push is undone, and the next task is taken', async () => {
  const [server, slow, quick] = await clones();
  const rival = `cd "${quick.root}" && "${process.execPath}" "${CLI_PATH}" task next --claim --sync --actor quick`;
  slow.write('.git/hooks/pre-push', `#!/bin/sh\nrm "$0"\n${rival}\n`);
  expect(slow.json('task', 'next', '--claim', '--sync', '--actor', 'slow').task.id).toBe('b');
  expect(server.git('log', '-2', '--format=%s %(trailers:key=Actor,valueonly,separator=)')).toBe(
    '[task] Claim B slow\n[task] Claim A quick',
  );
  expect([slow.head(), slow.dirty()]).toEqual([server.head(), '']);
});

test('nothing is claimed if the remote refuses, is out of reach, or cannot know the task', async () => {
  const [server, clone] = await clones();
  const before = clone.contents();
  const claim = () => clone.json('task', 'next', '--claim', '--sync').error.code;
  server.write('hooks/pre-receive', '#!/bin/sh\nexit 1\n');
  expect([claim(), clone.contents()]).toEqual(['hook_refused', before]);
  clone.write('memory/tasks/new.md', '---\ntype: task\norder: 1\n---\n');
  expect([claim(), clone.read('memory/tasks/new.md').includes('claim')]).toEqual([
    'conflict',
    false,
  ]);
  clone.git('remote', 'set-url', 'origin', server.path('gone'));
  expect([claim(), clone.head()]).toEqual(['offline', server.head()]);
});

test('two machines that each end a session as AGENTS.md says can sync', async () => {
  const origin = await newVault();
  await (
    await origin.open()
  ).taskPlan({ plan: [{ title: 'Whole', subtasks: ['A', 'B'] }, 'Both'] });
  const [, ...machines] = await sharedVault(2, origin);
  for (const round of [0, 1]) {
    for (const [at, machine] of machines.entries()) {
      const [library, actor] = [await machine.open(), `machine-${at}`];
      if (round === 0) await library.taskClaim({ id: 'both', actor, ttl: `${at + 1}h` });
      else await library.taskMove({ id: 'ab'[at], status: 'done', evidence: 'Yes.', actor });
      await library.checkpoint({ done: `Round ${round}`, actor });
      await library.memoryRefresh();
    }
    for (const machine of [...machines, machines[0]])
      expect(machine.json('sync').error).toBeUndefined();
  }
  const library = await machines[1].open();
  expect(await library.taskShow({ id: 'both' })).toMatchObject({
    claim: { actor: 'machine-0' },
    notices: [expect.stringContaining('task move whole done')],
  });
  expect((await library.taskMove({ id: 'whole', status: 'done' })).commit).not.toBeNull();
});
