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
  readonly due: string | undefined;
  readonly order: number | undefined;
  /** Those it is a subtask of, and its epic. */
  readonly parents: Task[];
  readonly children: Task[];
  readonly blockedBy: Task[];
  readonly prefersAfter: Task[];
  /** Blockers, as written, that are missing or broken. Nobody can say that they are done. */
  readonly unknownBlockers: string[];
  /** So its subtasks cannot be said to be finished. */
  hasBrokenChild: boolean;
}

export interface Problem {
  path: string;
  message: string;
}

const EXPECTED = {
  status: `one of: ${STATUSES.join(', ')}`,
  priority: `one of: ${PRIORITIES.join(', ')}`,
  due: 'a day such as 2026-03-01',
  order: 'a number',
};

function among<T extends string>(valid: readonly T[]): (written: string) => T | undefined {
  return (written) =>
    valid.find((one) => one === written) ??
    valid.find((one) => spelling(one) === spelling(written));
}

function numberOf(written: string): number | undefined {
  return Number.isFinite(Number(written)) ? Number(written) : undefined;
}

export class Tasks {
  readonly byPath = new Map<string, Task>();
  /** A file with a problem that leaves it without a status is left out. */
  readonly problems: Problem[] = [];
  private byTitle?: Map<string, Task[]>;

  constructor(
    private readonly view: View,
    records: readonly Recorded<'task' | 'epic' | 'other'>[],
  ) {
    for (const record of records) {
      if (record.kind !== 'other') this.add(record as Task['record']);
      else if (record.path.startsWith(TASKS) && !/\/(readme|index)\.md$/i.test(record.path))
        this.complain(
          record.path,
          record.problem || 'It is not listed, because it lacks `type: task`.',
        );
    }
    for (const task of this.byPath.values()) this.relate(task);
    for (const record of records.filter(
      ({ kind, path }) => kind !== 'other' && !this.byPath.has(path),
    )) {
      for (const written of [...itemsIn(record.subtask_of), ...itemsIn(record.epic)])
        Object.assign(this.named(written, record.path) ?? {}, { hasBrokenChild: true });
    }
  }

  get all(): Task[] {
    return [...this.byPath.values()];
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
    const status = problem ? undefined : this.read(record, 'status', 'todo', among(STATUSES));
    if (status === undefined) return;
    this.byPath.set(path, {
      path,
      record,
      status,
      priority: this.read(record, 'priority', 'medium', among(PRIORITIES)) ?? 'medium',
      due: this.read(record, 'due', undefined, dayOf),
      order: this.read(record, 'order', undefined, numberOf),
      parents: [],
      children: [],
      blockedBy: [],
      prefersAfter: [],
      unknownBlockers: [],
      hasBrokenChild: false,
    });
  }

  private read<T>(
    record: Task['record'],
    name: keyof typeof EXPECTED,
    standard: T,
    meaning: (written: string) => T | undefined,
  ): T | undefined {
    if (record[name] === '') return standard;
    const value = meaning(record[name]);
    if (value === undefined)
      this.complain(
        record.path,
        `\`${name}\` is "${record[name]}", which is not ${EXPECTED[name]}.`,
      );
    return value;
  }

  private relate(task: Task): void {
    const { path, record } = task;
    const follow = (
      name: 'subtask_of' | 'epic' | 'blocked_by' | 'prefers_after',
      into: Task[],
    ): void => {
      for (const written of itemsIn(record[name])) {
        const other = this.named(written, path);
        if (other && !into.includes(other)) into.push(other);
        if (other || isFinished(task)) continue;
        if (name === 'blocked_by') task.unknownBlockers.push(written);
        this.complain(
          path,
          `\`${name}\` names ${written}, which is missing, broken or not a task.`,
        );
      }
    };
    if (record.subtask_of) follow('subtask_of', task.parents);
    if (record.epic) follow('epic', task.parents);
    if (record.blocked_by) follow('blocked_by', task.blockedBy);
    if (record.prefers_after) follow('prefers_after', task.prefersAfter);
    for (const parent of task.parents) parent.children.push(task);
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
