// Which tasks can be taken up, and in what order.
import { timeOf } from '../../markdown/dates.js';
import { compareText } from '../../collections.js';
import { PRIORITIES } from '../../vault/task-words.js';
import { isFinished, reachable, type Task } from '../../vault/tasks.js';

export interface Claim {
  actor: string;
  /** Null for one written by hand without an end. */
  expires: string | null;
  expired: boolean;
}

export function claimOn(task: Task): Claim | undefined {
  const { claimed_by: actor, claim_expires: expires } = task.record;
  if (actor === '' || isFinished(task)) return undefined;
  // An end that cannot be read must not hold the task for ever.
  return {
    actor,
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
  return !isFinished(task) && (hasOpenBlocker(task) || someAncestor(task, hasOpenBlocker));
}

function hasOpenBlocker({ unknownBlockers, blockedBy }: Task): boolean {
  return unknownBlockers.length > 0 || !blockedBy.every(isFinished);
}

function isShelved({ status }: Task): boolean {
  return status === 'cancelled' || status === 'backlog';
}

function someAncestor(task: Task, test: (ancestor: Task) => boolean): boolean {
  const deep = task.parents.some(({ parents }) => parents.length > 0);
  return (deep ? reachable(task, 'parents') : task.parents).some(test);
}

/** To do, or left by somebody whose claim has run out. A task with open subtasks is done through those. */
export function isReady(task: Task): boolean {
  const claim = claimOn(task);
  const free =
    task.status === 'todo'
      ? (claim?.expired ?? true)
      : task.status === 'in_progress' && claim?.expired === true;
  if (!free || task.record.kind !== 'task' || !task.children.every(isFinished) || isBlocked(task))
    return false;
  return !someAncestor(task, isShelved);
}

/** The first `most` of those that are ready, and how many are. */
export function readyAmong(tasks: readonly Task[], most = 1): { first: Task[]; total: number } {
  const ready = tasks.filter(isReady);
  let first: Task[] = [];
  for (const task of ready) {
    const last = first[most - 1];
    if (!last || byTurn(task, last) < 0) first = inTurn([...first, task]).slice(0, most);
  }
  return { first, total: ready.length };
}

export function inTurn(tasks: readonly Task[]): Task[] {
  return tasks.toSorted(byTurn);
}

/** One that would rather wait goes last. Then by manual order, priority, due date and age. */
function byTurn(a: Task, b: Task): number {
  return (
    Number(b.prefersAfter.every(isFinished)) - Number(a.prefersAfter.every(isFinished)) ||
    (a.order ?? Number.MAX_VALUE) - (b.order ?? Number.MAX_VALUE) ||
    PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority) ||
    compareText(a.due ?? '~', b.due ?? '~') ||
    compareText(a.record.added || a.record.created, b.record.added || b.record.created) ||
    compareText(a.path, b.path)
  );
}
