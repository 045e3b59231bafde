import { expect, test } from 'vitest';
import { newVault, sharedVault } from '../support/vault.js';

async function withTasks(count) {
  const vault = await newVault();
  await (
    await vault.open()
  ).taskPlan({ plan: Array.from({ length: count }, (_, at) => `Task ${at}`) });
  return vault;
}

async function claimAll(vault, actor, ...flags) {
  const held = [];
  for (;;) {
    const { status, output } = await vault.start([
      'task',
      'next',
      '--claim',
      '--json',
      '--actor',
      actor,
      ...flags,
    ]);
    expect(status, output).toBe(0);
    const { task } = JSON.parse(output);
    if (!task) return held;
    held.push(`${task.id} ${actor}`);
  }
}

function holders(vault) {
  return vault
    .json('task', 'list')
    .results.map(({ id, claim }) => `${id} ${claim?.actor}`)
    .sort();
}

test('8 processes claim from 20 tasks, and none is given twice', async () => {
  const vault = await withTasks(20);
  const claims = await Promise.all(
    Array.from({ length: 8 }, (_, at) => claimAll(vault, `agent-${at}`)),
  );
  expect(claims.flat()).toHaveLength(20);
  expect([holders(vault), vault.dirty()]).toEqual([claims.flat().sort(), '']);
}, 180_000);

test('between 3 clones the push decides, and a lost race leaves nothing behind', async () => {
  const [server, ...clones] = await sharedVault(3, await withTasks(9));
  const claims = await Promise.all(
    clones.map((clone, at) => claimAll(clone, `machine-${at}`, '--sync')),
  );
  expect(claims.flat()).toHaveLength(9);
  for (const clone of clones) {
    clone.json('sync');
    expect([holders(clone), clone.dirty(), clone.head()]).toEqual([
      claims.flat().sort(),
      '',
      server.head(),
    ]);
  }
  expect(server.git('log', '--format=%s').match(/Claim/g)).toHaveLength(9);
}, 180_000);
