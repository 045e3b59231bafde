// Which tasks can be taken up, and in what order.
import { compareText } from '../../collections.js';
import { PRIORITIES } from '../../vault/task-words.js';
import { isFinished, reachable, type Task } from '../../vault/tasks.js';
import { timeOf } from '../times.js';

export interface Claim {
  by: string;
  /** Null for one written by hand without an end. */
  expires: string | null;
  expired: boolean;
}

export function claimOn(task: Task): Claim | undefined {
  const { claimed_by: by, claim_expires: expires } = task.record;
  if (by === '' || isFinished(task)) return undefined;
  // An end that cannot be read must not hold the task for ever.
  return {
    by,
    expires: expires || null,
    expired: expires !== '' && !(timeOf(expires) > Date.now()),
  };
}

/** What blocks a task blocks its subtasks too. One that is cancelled blocks nothing. */
export function openBlockers(task: Task): Task[] {
  const all = [task, ...reachable(task, 'parents')].flatMap(({ blockedBy }) => blockedBy);
  return [...new Set(all)].filter((blocker) => !isFinished(blocker));
}

export function isBlocked(task: Task): boolean {
  const blocks = (one: Task): boolean =>
    one.unknownBlockers.length > 0 || !one.blockedBy.every(isFinished);
  return !isFinished(task) && (blocks(task) || reachable(task, 'parents').some(blocks));
}

/** To do, or left by somebody whose claim has run out. A task with open subtasks is done through those. */
function isReady(task: Task): boolean {
  const claim = claimOn(task);
  const free =
    task.status === 'todo'
      ? (claim?.expired ?? true)
      : task.status === 'in_progress' && claim?.expired === true;
  if (!free || task.record.kind !== 'task' || !task.children.every(isFinished) || isBlocked(task))
    return false;
  return !reachable(task, 'parents').some(
    ({ status }) => status === 'cancelled' || status === 'backlog',
  );
}

export function readyAmong(tasks: readonly Task[]): Task[] {
  return inTurn(tasks.filter(isReady));
}

/** One that would rather wait goes last. Then by manual order, priority, due date and age. */
export function inTurn(tasks: readonly Task[]): Task[] {
  const ranked = tasks.map((task) => ({
    task,
    waits: Number(!task.prefersAfter.every(isFinished)),
    order: task.order ?? Number.MAX_VALUE,
    rest: `${PRIORITIES.indexOf(task.priority)} ${task.due ?? '~'} ${task.record.added || task.record.created} ${task.path}`,
  }));
  ranked.sort((a, b) => a.waits - b.waits || a.order - b.order || compareText(a.rest, b.rest));
  return ranked.map(({ task }) => task);
}
