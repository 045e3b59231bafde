// Tasks that wait for each other. A task's start waits for its blockers' ends and its parent's
// start. Its end waits for its start and its subtasks' ends. So a task blocked by its own parent
// is in a cycle too.
import { remembered } from '../collections.js';
import { taskId, type Task, type Tasks } from './tasks.js';

interface Moment {
  task: Task;
  waitsFor: [moment: Moment, relation: string][];
  awaitedBy: Moment[];
}

const knots = new WeakMap<Tasks, { moments: Map<Task, Moment[]>; stuck: Set<Moment> }>();

/** A shortest cycle through the task, in words. */
export function cycleThrough(tasks: Tasks, task: Task): string | undefined {
  const { moments, stuck } = remembered(knots, tasks, () => {
    const all = momentsOf(tasks);
    return { moments: all, stuck: neverReached([...all.values()].flat()) };
  });
  for (const origin of moments.get(task)?.filter((moment) => stuck.has(moment)) ?? []) {
    const cameBy = new Map<Moment, [from: Moment, relation: string]>();
    for (const queue = [origin]; queue.length > 0 && !cameBy.has(origin);) {
      const from = queue.shift() as Moment;
      for (const [to, relation] of from.waitsFor) {
        if (!stuck.has(to) || cameBy.has(to)) continue;
        cameBy.set(to, [from, relation]);
        queue.push(to);
      }
    }
    const steps: string[] = [];
    for (
      let at = origin, step = cameBy.get(at);
      step;
      step = at === origin ? undefined : cameBy.get(at)
    ) {
      if (step[1]) steps.push(`${step[1]} ${taskId(at.task)}`);
      at = step[0];
    }
    if (steps.length > 0) return `${taskId(task)} ${steps.reverse().join(', which ')}`;
  }
  return undefined;
}

function momentsOf(tasks: Tasks): Map<Task, Moment[]> {
  const moments = new Map(
    tasks.all.map((task) => [
      task,
      [0, 1].map((): Moment => ({ task, waitsFor: [], awaitedBy: [] })),
    ]),
  );
  const [START, END] = [0, 1];
  for (const [task, own] of moments) {
    const wait = (
      which: number,
      others: readonly Task[],
      theirs: number,
      relation: string,
    ): void => {
      for (const other of others) {
        const [from, to] = [own[which], moments.get(other)?.[theirs]] as [Moment, Moment];
        from.waitsFor.push([to, relation]);
        to.awaitedBy.push(from);
      }
    };
    wait(END, [task], START, '');
    wait(START, task.blockedBy, END, 'is blocked by');
    wait(START, task.prefersAfter, END, 'prefers to come after');
    wait(START, task.parents, START, 'is part of');
    wait(END, task.children, END, 'has the subtask');
  }
  return moments;
}

/** Peels off what waits for nothing, and then what nothing waits for. The cycles are in what is left. */
function neverReached(moments: Moment[]): Set<Moment> {
  const left = new Set(moments);
  const ahead = ({ waitsFor }: Moment): Moment[] => waitsFor.map(([moment]) => moment);
  const behind = ({ awaitedBy }: Moment): Moment[] => awaitedBy;
  for (const [needs, frees] of [
    [ahead, behind],
    [behind, ahead],
  ] as const) {
    const counts = new Map(
      [...left].map((one) => [one, needs(one).filter((other) => left.has(other)).length]),
    );
    const free = [...left].filter((one) => counts.get(one) === 0);
    for (const one of free) {
      left.delete(one);
      for (const next of frees(one)) {
        counts.set(next, (counts.get(next) ?? 0) - 1);
        if (counts.get(next) === 0) free.push(next);
      }
    }
  }
  return left;
}
