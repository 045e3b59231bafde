// What a run can take next.
import { VaultError } from '../../errors.js';
import { didYouMean } from '../../vault/nearest.js';
import { itemsIn } from '../../vault/records.js';
import { isFinished, reachable, taskId, type Task, type Tasks } from '../../vault/tasks.js';
import { filterTasks, findTask, type TaskFilter } from './lookup.js';
import { movesAfter } from './move.js';
import { readyAmong } from './queue.js';

export interface Queued {
  id: string;
  path: string;
  title: string;
  /** The ids of its blockers, finished or not. One in another vault has its `NAME:`. */
  after: string[];
}

export interface Schedule {
  ready: Queued[];
  /** Those that are neither finished nor in the backlog. */
  open: string[];
}

function queued(task: Task): Queued {
  const after = [task, ...reachable(task, 'parents')].flatMap(({ blockedBy, foreignBlockers }) => [
    ...blockedBy.flatMap((one) => [one, ...reachable(one, 'children')]).map(taskId),
    ...foreignBlockers,
  ]);
  return { id: taskId(task), path: task.path, title: task.record.title || taskId(task), after };
}

function noTaskTagged({ all }: Tasks, tags: readonly string[]): VaultError {
  const known = [...new Set(all.flatMap(({ record }) => itemsIn(record.tags)))];
  const advice = didYouMean(tags.find((tag) => !known.includes(tag)) ?? '', known);
  return new VaultError(
    'not_found',
    `No task, open or finished, is tagged ${tags.join(' and ')}.${advice}`,
  );
}

/**
 * `done` names tasks, here or as `NAME:ID`, that are to be taken for finished, and `todo` those to
 * be taken for given back. This changes `tasks`, which must be the caller's own.
 */
export function scheduleOf(
  tasks: Tasks,
  request: TaskFilter & { done?: string[]; todo?: string[]; most: number },
): Schedule {
  const { done = [], todo = [], tag = [], most } = request;
  if (tag.length > 0 && filterTasks(tasks, { tag }).length === 0) throw noTaskTagged(tasks, tag);
  for (const task of todo.map((id) => findTask(tasks, id)))
    Object.assign(task, {
      status: 'todo',
      record: Object.create(task.record, { claimed_by: { value: '' } }) as Task['record'],
    });
  const finish = (task: Task): void =>
    movesAfter(task, 'done').forEach((status, one) => (one.status = status));
  const supposed = new Set(done);
  for (const task of done.length > 0 ? tasks.all : []) {
    task.unknownBlockers = task.unknownBlockers.filter((written) => !supposed.has(written));
    if (supposed.has(taskId(task))) finish(task);
  }
  const scope = filterTasks(tasks, request);
  const isShelved = (task: Task): boolean =>
    [task, ...reachable(task, 'parents')].some(
      ({ status }) => status === 'backlog' || status === 'cancelled',
    );
  const open = scope
    .filter((task) => task.record.kind === 'task' && !isFinished(task) && !isShelved(task))
    .map(taskId);
  return { ready: readyAmong(scope, most).first.map(queued), open };
}
