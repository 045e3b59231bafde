// Tasks and epics as their pages have them, and how they are related.
import { addTo, remembered } from '../collections.js';
import { dayOf } from '../markdown/dates.js';
import { markdownAddress, wikiAddress } from '../markdown/links.js';
import { nameKey, spelling } from '../markdown/words.js';
import { idOf, TASKS } from './layout.js';
import { itemsIn, recordsOf, type Recorded } from './records.js';
import { PRIORITIES, STATUSES, type Priority, type Status } from './task-words.js';
import type { View } from './view.js';

export interface Task {
  readonly path: string;
  readonly record: Recorded<'task' | 'epic'>;
  status: Status;
  readonly priority: Priority;
  readonly due: string | null;
  readonly order: number | null;
  /** Those it is a subtask of, and its epic. */
  parents: readonly Task[];
  readonly children: Task[];
  blockedBy: readonly Task[];
  prefersAfter: readonly Task[];
  /** Blockers, as written, that are missing or broken. Nobody can say that they are done. */
  unknownBlockers: readonly string[];
  /** Blockers in other vaults, as `NAME:ID`. Each is among the unknown ones until it is seen to be finished. */
  foreignBlockers: readonly string[];
  /** So its subtasks cannot be said to be finished. */
  hasBrokenChild: boolean;
}

export interface Problem {
  path: string;
  message: string;
}

export const FOREIGN_TASK = /^([a-z][a-z\d_-]{1,39}):(\S.*)$/;

const NONE: readonly never[] = [];

const EXPECTED = {
  status: `one of: ${STATUSES.join(', ')}`,
  priority: `one of: ${PRIORITIES.join(', ')}`,
  due: 'a day such as 2026-03-01',
  order: 'a number',
};

function among<T extends string>(valid: readonly T[]): (written: string) => T | undefined {
  return (written) =>
    valid.includes(written as T)
      ? (written as T)
      : valid.find((one) => spelling(one) === spelling(written));
}

const [statusOf, priorityOf] = [among(STATUSES), among(PRIORITIES)];

function numberOf(written: string): number | undefined {
  return Number.isFinite(Number(written)) ? Number(written) : undefined;
}

export class Tasks {
  readonly byPath = new Map<string, Task>();
  /** A file with a problem that leaves it without a status is left out. */
  readonly problems: Problem[] = [];
  readonly all: readonly Task[];
  private readonly leftOut: Task['record'][] = [];
  private byTitle?: Map<string, Task[]>;

  constructor(
    private readonly view: View,
    records: readonly Recorded<'task' | 'epic' | 'other'>[],
  ) {
    records.forEach((record) => {
      if (record.kind !== 'other') this.add(record as Task['record']);
      else if (record.path.startsWith(TASKS) && !/\/(readme|index)\.md$/i.test(record.path))
        this.complain(
          record.path,
          record.problem || 'It is not listed, because it lacks `type: task`.',
        );
    });
    this.all = [...this.byPath.values()];
    this.all.forEach((task) => this.relate(task));
    for (const record of this.leftOut) {
      for (const written of [...itemsIn(record.subtask_of), ...itemsIn(record.epic)])
        Object.assign(this.named(written, record.path) ?? {}, { hasBrokenChild: true });
    }
  }

  /** The task that a property's value names: by a link, or by a bare id or title. */
  named(written: string, from: string): Task | undefined {
    const direct = this.byPath.get(written.slice(2, -2));
    if (direct) return direct;
    const [, inside, url] = /^\[\[(.*)\]\]$|^\[.*\]\((.*)\)$/.exec(written) ?? [];
    const target =
      (inside ? wikiAddress(inside) : url ? markdownAddress(url) : undefined)?.target ?? written;
    const task =
      this.byPath.get(`${TASKS}${target}.md`) ??
      this.byPath.get(this.view.resolver.resolve(target, from).path ?? '');
    return task ?? this.titled(target).find((_, __, all) => all.length === 1);
  }

  titled(title: string): Task[] {
    if (!this.byTitle) {
      this.byTitle = new Map();
      for (const task of this.all) addTo(this.byTitle, nameKey(task.record.title), task);
    }
    return this.byTitle.get(nameKey(title)) ?? [];
  }

  private add(record: Task['record']): void {
    const { path, problem } = record;
    if (problem) this.complain(path, problem);
    const status = problem
      ? null
      : record.status === ''
        ? 'todo'
        : (statusOf(record.status) ?? this.misread(record, 'status'));
    if (status === null) {
      this.leftOut.push(record);
      return;
    }
    this.byPath.set(path, {
      path,
      record,
      status,
      priority:
        priorityOf(record.priority || 'medium') ?? this.misread(record, 'priority') ?? 'medium',
      due: record.due ? (dayOf(record.due) ?? this.misread(record, 'due')) : null,
      order: record.order ? (numberOf(record.order) ?? this.misread(record, 'order')) : null,
      parents: NONE,
      children: [],
      blockedBy: NONE,
      prefersAfter: NONE,
      unknownBlockers: NONE,
      foreignBlockers: NONE,
      hasBrokenChild: false,
    });
  }

  /** Reports a value that means nothing, and gives none. */
  private misread(record: Task['record'], name: keyof typeof EXPECTED): null {
    this.complain(record.path, `\`${name}\` is "${record[name]}", which is not ${EXPECTED[name]}.`);
    return null;
  }

  private relate(task: Task): void {
    const { subtask_of: parent, epic, blocked_by: blockers, prefers_after: earlier } = task.record;
    if (parent) task.parents = this.follow(task, 'subtask_of', parent, NONE);
    if (epic) task.parents = this.follow(task, 'epic', epic, task.parents);
    if (blockers) task.blockedBy = this.follow(task, 'blocked_by', blockers, NONE);
    if (earlier) task.prefersAfter = this.follow(task, 'prefers_after', earlier, NONE);
    task.parents.forEach((one) => one.children.push(task));
  }

  /** The tasks that a property names, after those that are `known`. */
  private follow(task: Task, name: string, cell: string, known: readonly Task[]): readonly Task[] {
    let found = known;
    for (const written of itemsIn(cell)) {
      const other = this.named(written, task.path);
      if (other && !found.includes(other)) found = found.length > 0 ? [...found, other] : [other];
      if (other || isFinished(task)) continue;
      if (name === 'blocked_by') task.unknownBlockers = [...task.unknownBlockers, written];
      if (name === 'blocked_by' && FOREIGN_TASK.test(written))
        task.foreignBlockers = [...task.foreignBlockers, written];
      else
        this.complain(
          task.path,
          `\`${name}\` names ${written}, which is missing, broken or not a task.`,
        );
    }
    return found;
  }

  private complain(path: string, message: string): void {
    this.problems.push({ path, message });
  }
}

const known = new WeakMap<View, Promise<Tasks>>();

export function tasksOf(view: View): Promise<Tasks> {
  return remembered(
    known,
    view,
    async () => new Tasks(view, await recordsOf(view, 'task', 'epic', 'other')),
  );
}

export function isFinished({ status }: Pick<Task, 'status'>): boolean {
  return status === 'done' || status === 'cancelled';
}

export function taskId({ path }: Task): string {
  return idOf(path);
}

/** All that can be reached by `step`, nearest first. It is safe in a cycle. */
export function reachable(task: Task, step: 'parents' | 'children'): Task[] {
  if (task[step].length === 0) return [];
  const found = new Set(task[step]);
  for (const one of found) for (const next of one[step]) found.add(next);
  found.delete(task);
  return [...found];
}
