// Working through the task queue, with a fresh agent for each task.
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { tally } from '../collections.js';
import { messageOf } from '../errors.js';
import { plural } from '../markdown/words.js';
import { logRun, schedule, taskPrompt } from '../operations/running.js';
import { OVERRIDES } from '../rules/overrides.js';
import { BEAT_MILLISECONDS, type RunRecord, type RunTask } from '../store/runs.js';
import type { RunRequest } from './fields.js';
import { sendNotice, type Notice } from './notices.js';
import { optionsOf, type RunOptions } from './options.js';
import { readPipeline } from './pipeline.js';
import type { Command } from './presets.js';
import { Queue } from './queue.js';
import { runStages, type Lane, type Take } from './stages.js';
import { claim, commandFor, work, type Bench, type Outcome } from './work.js';

export interface Watcher {
  signal: AbortSignal;
  say(line: string, done: number, total: number): void;
  /** A line that an agent or a check printed. With several stages, `task` says whose. */
  show(line: string, task?: string): void;
}

interface Placed {
  stage: string;
  vault: string;
}

export interface Ran {
  id: string;
  status: RunRecord['status'] | 'planned';
  results: (Placed &
    (
      | RunTask
      | {
          id: string;
          path: string;
          title: string;
          status: 'planned';
          command?: Command;
          prompt: string;
        }
    ))[];
  stages: Pick<Lane, 'name' | 'status' | 'open'>[];
  /** The tasks that were taken back from a crashed run, or would be. */
  recovered: string[];
  summary: string;
  notices: string[];
}

async function lanesOf(
  options: RunOptions,
  place: { folder: string; cwd: string; vault?: string },
  run: string,
): Promise<Lane[]> {
  const { pipeline, epic, tag } = options;
  const actor = options.actor ?? process.env.VAULT_ACTOR ?? options.agent ?? 'runner';
  const lanes: Lane[] = [];
  for (const stage of pipeline === undefined
    ? [{ name: 'tasks', epic, tag, after: [] }]
    : readPipeline(resolve(place.cwd, pipeline))) {
    const opened = await Queue.open(stage.vault ?? place.vault, place, run, actor);
    const queue =
      lanes.find((lane) => lane.queue.workspace.root === opened.workspace.root)?.queue ?? opened;
    if (!options.dryRun) queue.workspace.requireWritable();
    // A misspelt epic is found out before anything starts.
    const { open } = await queue.ask(schedule, { epic: stage.epic, tag: stage.tag, most: 1 });
    lanes.push({ ...stage, queue, status: 'skipped', open });
  }
  return lanes;
}

class Run {
  readonly results: Ran['results'] = [];
  readonly notices: string[] = [];
  halted = false;

  constructor(
    readonly id: string,
    readonly lanes: Lane[],
    readonly options: RunOptions,
    readonly watcher: Watcher,
  ) {}

  get queues(): Queue[] {
    return [...new Set(this.lanes.map(({ queue }) => queue))];
  }

  totalOf(queue: Queue): number {
    const open = this.lanes.flatMap((lane) => (lane.queue === queue ? lane.open : []));
    return Math.min(
      this.options.limit ?? Infinity,
      new Set([...open, ...queue.record.tasks.map(({ id }) => id)]).size,
    );
  }

  beat(): void {
    for (const queue of this.queues) {
      queue.record.total = this.totalOf(queue);
      queue.beat();
    }
  }

  say(line: string): void {
    const done = this.results.filter(
      ({ status }) => status !== 'running' && status !== 'verifying',
    ).length;
    this.watcher.say(
      line,
      done,
      Math.min(
        this.options.limit ?? Infinity,
        this.queues.reduce((sum, queue) => sum + this.totalOf(queue), 0),
      ),
    );
  }

  async notify(notice: Pick<Notice, 'event' | 'text'> & Record<string, unknown>): Promise<void> {
    this.notices.push(...(await sendNotice(this.options, { ...notice, run: this.id })));
  }

  readonly plan: Take = async ({ name: stage, queue }, { id, path, title }) => {
    const { prompt } = await queue.ask(taskPrompt, { id });
    const command =
      (this.options.command ?? this.options.agent) ? commandFor(queue, this.options) : undefined;
    this.results.push({
      id,
      path,
      title,
      stage,
      vault: queue.workspace.name,
      status: 'planned',
      command,
      prompt,
    });
    return true;
  };

  readonly take: Take = async ({ name: stage, queue }, { id, path, title }) => {
    const { options, watcher } = this;
    const label = this.lanes.length > 1 ? id : undefined;
    const bench: Bench = {
      queue,
      options,
      signal: watcher.signal,
      say: (line) => this.say(line),
      show: (line) => watcher.show(line, label),
    };
    const task: RunTask & Placed = {
      id,
      path,
      title,
      stage,
      vault: queue.workspace.name,
      status: 'running',
      attempts: 0,
      seconds: 0,
    };
    const started = Date.now();
    const begin = async (): Promise<Outcome | undefined> => {
      if (!(await claim(bench, id))) return undefined;
      for (const list of [this.results, queue.record.tasks]) list.push(task);
      this.beat();
      this.say(`${id}: started`);
      return work(bench, task);
    };
    const outcome = await begin().catch(async (error: unknown): Promise<Outcome> => {
      if (!this.results.includes(task)) this.results.push(task);
      await queue.giveBack(id, 'todo', 'The runner itself failed.').catch(() => false);
      return { status: 'failed', note: messageOf(error), halts: true };
    });
    if (!outcome) return true;
    const { status, note, halts = false } = outcome;
    Object.assign(task, {
      status,
      note,
      group: undefined,
      seconds: Math.round((Date.now() - started) / 1000),
    });
    this.halted ||= halts;
    this.say(`${id}: ${status}.${note ? ` ${note}` : ''}`);
    if (status === 'failed')
      await this.notify({
        event: 'task_failed',
        text: `Task ${id} failed. ${note ?? ''}`,
        task: id,
        vault: task.vault,
      });
    return !halts;
  };

  ending(): Pick<Ran, 'status' | 'summary' | 'stages'> {
    const { results, lanes, options, watcher } = this;
    const short =
      options.pipeline !== undefined &&
      results.length !== options.limit &&
      lanes.some((lane) => lane.status !== 'completed');
    const failed = short || results.some((task) => task.status === 'failed');
    const status = options.dryRun
      ? 'planned'
      : watcher.signal.aborted
        ? 'interrupted'
        : this.halted
          ? 'halted'
          : failed
            ? 'failed'
            : 'completed';
    const counts = Array.from(
      tally(results.map((task) => task.status)),
      ([outcome, count]) => `${count} ${outcome}`,
    ).join(', ');
    const open = lanes.reduce((sum, lane) => sum + lane.open.length, 0);
    const summary = `${counts || 'No task was ready'}.${open > 0 ? ` ${plural(open, 'task')} still open.` : ''}`;
    return {
      status,
      summary,
      stages: lanes.map(({ name, status: own, open: ids }) => ({ name, status: own, open: ids })),
    };
  }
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
  const run = new Run(id, await lanesOf(options, place, id), options, watcher);
  const { results, notices, lanes, queues } = run;
  if (options.agent === 'codex' && (options.allow ?? options.block))
    notices.push(
      'Codex is told of --allow and --block, but only its sandbox holds it to anything.',
    );
  const recovered: string[] = [];
  for (const queue of queues)
    recovered.push(
      ...(dryRun ? (await queue.abandoned()).map((task) => task.id) : await queue.recover(recover)),
    );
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
