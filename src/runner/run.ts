// Working through the task queue, with a fresh agent for each task.
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { messageOf, toVaultError } from '../errors.js';
import { logRun, schedule } from '../operations/running.js';
import { OVERRIDES } from '../rules/overrides.js';
import { BEAT_MILLISECONDS } from '../store/runs.js';
import type { RunRequest } from './fields.js';
import { optionsOf, type RunOptions } from './options.js';
import { readPipeline } from './pipeline.js';
import { Run, type Ran, type Watcher } from './progress.js';
import { Queue } from './queue.js';
import { runStages, type Lane } from './stages.js';

async function lanesOf(
  options: RunOptions,
  place: { folder: string; cwd: string; vault?: string },
  run: string,
  notify: (notice: string) => void,
): Promise<Lane[]> {
  const { pipeline, epic, tag } = options;
  const actor = options.actor ?? process.env.VAULT_ACTOR ?? options.agent ?? 'runner';
  const lanes: Lane[] = [];
  for (const stage of pipeline === undefined
    ? [{ name: 'tasks', epic, tag, after: [] }]
    : readPipeline(resolve(place.cwd, pipeline), notify)) {
    const opened = await Queue.open(stage.vault ?? place.vault, place, run, actor);
    const queue =
      lanes.find((lane) => lane.queue.workspace.root === opened.workspace.root)?.queue ?? opened;
    if (!options.dryRun) queue.workspace.requireWritable();
    // A misspelt epic or tag is found out before anything starts.
    const { open } = await queue.ask(schedule, { epic: stage.epic, tag: stage.tag, most: 1 });
    lanes.push({ ...stage, queue, status: 'skipped', open });
  }
  return lanes;
}

export async function runTasks(
  request: RunRequest,
  place: { folder: string; cwd: string; vault?: string },
  watcher: Watcher,
): Promise<Ran> {
  const options = await optionsOf(request);
  const { dryRun, limit, recover = 'todo' } = options;
  const id = `${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}-${randomBytes(3).toString('hex')}`;
  for (const variable of [...Object.values(OVERRIDES), 'VAULT_RUN_ID', 'VAULT_TASK_ID'])
    Reflect.deleteProperty(process.env, variable);
  process.env.VAULT_CORRELATION_ID ??= id;
  const doubts: string[] = [];
  const lanes = await lanesOf(options, place, id, (doubt) => doubts.push(doubt)).catch(
    (error: unknown) => {
      throw toVaultError(error).withNotices(doubts);
    },
  );
  const run = new Run(id, lanes, options, watcher);
  const { results, notices, queues } = run;
  notices.push(...doubts);
  if (options.agent === 'codex' && (options.allow ?? options.block))
    notices.push(
      'Codex is told of --allow and --block, but only its sandbox holds it to anything.',
    );
  const recovered: string[] = [];
  for (const queue of queues) {
    const ids = dryRun
      ? (await queue.abandoned()).map((task) => task.id)
      : await queue.recover(recover);
    if (dryRun && recover === 'todo') queue.supposedBack = ids;
    recovered.push(...ids);
  }
  if (dryRun) {
    notices.push(
      ...(await runStages(lanes, run.plan, { limit, pretend: true, signal: watcher.signal })),
    );
    return { id, results, recovered, ...run.ending(), notices };
  }

  run.beat();
  const heart = setInterval(() => run.beat(), BEAT_MILLISECONDS);
  const said = await runStages(lanes, run.take, { limit, signal: watcher.signal }).catch(
    (error: unknown) => {
      run.halted = true;
      return [messageOf(error)];
    },
  );
  clearInterval(heart);
  notices.push(...said);
  const ending = run.ending();
  const title = `Run ${id} ${ending.status}: ${ending.summary}`;
  for (const queue of queues) {
    const { tasks } = Object.assign(queue.record, { status: ending.status });
    const entry = {
      title,
      paths: tasks.map(({ path }) => path),
      outcomes: tasks.map(({ status }) => status),
    };
    if (tasks.length > 0)
      await queue
        .ask(logRun, entry)
        .catch((error: unknown) =>
          notices.push(`The run could not be logged. ${messageOf(error)}`),
        );
  }
  run.beat();
  const tasks = results.map((task) => ({ id: task.id, vault: task.vault, status: task.status }));
  await run.notify({
    event: ending.status === 'completed' ? 'run_completed' : 'run_failed',
    text: title,
    status: ending.status,
    tasks,
  });
  return { id, results, recovered, ...ending, notices };
}
