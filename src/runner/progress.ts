// One run: what it has taken, how each task ended, and who is told.
import { tally } from '../collections.js';
import { messageOf } from '../errors.js';
import { plural } from '../markdown/words.js';
import { taskPrompt } from '../operations/running.js';
import { type RunRecord, type RunTask } from '../store/runs.js';
import { sendNotice, type Notice } from './notices.js';
import { type RunOptions } from './options.js';
import type { Command } from './presets.js';
import { Queue } from './queue.js';
import { type Lane, type Take } from './stages.js';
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

export class Run {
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
    const label = this.lanes.length > 1 ? `${stage}/${id}` : undefined;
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
      this.say(`${label ?? id}: started`);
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
    this.say(`${label ?? id}: ${status}.${note ? ` ${note}` : ''}`);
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
