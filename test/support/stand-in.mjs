// Stands in for an agent. The first word of its task's id says what it does.
import { spawn, spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';

const { VAULT_TASK_ID: id, VAULT_RUN_ID: run, STAND_IN: folder } = process.env;
const again = existsSync(`${folder}/${id}.prompt`);
writeFileSync(`${folder}/${id}.prompt`, readFileSync(0));
appendFileSync(`${folder}/order`, `${id} `);
const move = (status) =>
  spawnSync('vault-tools', ['task', 'move', id, status, '--evidence', 'It works'], {
    stdio: 'inherit',
  });
const [kind] = id.split('-');
console.log(`Working on ${id}`);

if (kind === 'fail' || (kind === 'flaky' && !again)) process.exit(3);
else if (kind === 'killed') process.kill(process.pid, 'SIGKILL');
else if (kind === 'hang' && !again) {
  const stubborn = 'process.on("SIGTERM", () => {}); setInterval(() => {}, 1000)';
  writeFileSync(`${folder}/${id}.pid`, `${spawn(process.execPath, ['-e', stubborn]).pid} ${run}`);
  setInterval(() => undefined, 1000);
} else if (kind !== 'idle') {
  // Two that meet finish only if they run at the same time.
  while (kind === 'meet' && readFileSync(`${folder}/order`, 'utf8').split('meet').length < 3)
    await sleep(50);
  move(kind === 'stuck' ? 'review' : 'done');
}
