import { itemsIn } from '../../vault/records.js';
import type { Priority, Status } from '../../vault/task-words.js';
import { isFinished, reachable, taskId, type Task } from '../../vault/tasks.js';
import { claimOn, isBlocked, openBlockers, type Claim } from './queue.js';

export interface TaskSummary {
  id: string;
  path: string;
  title: string;
  type: 'task' | 'epic';
  status: Status;
  priority: Priority;
  assignee: string | null;
  due: string | null;
  estimate: string | null;
  order: number | null;
  tags: string[];
  blocked: boolean;
  /** The ids of the blockers that are still open, its ancestors' included. */
  blockedBy: string[];
  claim: Claim | null;
  completed: string | null;
}

export function summaryOf(task: Task): TaskSummary {
  const { path, record, status, priority, due, order } = task;
  return {
    id: taskId(task),
    path,
    title: record.title || taskId(task),
    type: record.kind,
    status,
    priority,
    assignee: itemsIn(record.assignee).join(', ') || null,
    due,
    estimate: record.estimate || null,
    order,
    tags: itemsIn(record.tags),
    blocked: isBlocked(task),
    blockedBy: isFinished(task) ? [] : [...openBlockers(task).map(taskId), ...task.unknownBlockers],
    claim: claimOn(task) ?? null,
    completed: (isFinished(task) && record.completed) || null,
  };
}

export interface Progress {
  /** Without those that are cancelled. */
  total: number;
  done: number;
  blocked: number;
  percent: number;
}

/** Counts the tasks below it that have no subtasks, because those are the work. */
export function progressOf(task: Task): Progress {
  const work = reachable(task, 'children').filter(
    ({ children, status }) => children.length === 0 && status !== 'cancelled',
  );
  const done = work.filter(isFinished).length;
  const percent =
    work.length > 0 ? Math.floor((100 * done) / work.length) : Number(task.status === 'done') * 100;
  return { total: work.length, done, blocked: work.filter(isBlocked).length, percent };
}
