// Looking at many tasks at once.
import { compareText, groupBy } from '../../collections.js';
import { STATUSES, type Status } from '../../vault/task-words.js';
import { isFinished, type Problem, type Task, type Tasks } from '../../vault/tasks.js';
import type { Workspace } from '../../vault/workspace.js';
import { filterTasks, findTask, readTasks, tellOfKnots, type TaskFilter } from './lookup.js';
import { inTurn, readyAmong } from './queue.js';
import { progressOf, summaryOf, type Progress, type TaskSummary } from './summary.js';

const MOST_PROBLEMS = 50;

export function problemsOf({ problems }: Tasks): { problems: Problem[] } {
  return { problems: problems.slice(0, MOST_PROBLEMS) };
}

export async function nextTask(
  workspace: Workspace,
  filter: TaskFilter,
): Promise<{ task: TaskSummary | null; problems: Problem[] }> {
  const tasks = await readTasks(workspace, await workspace.view());
  const [task] = readyAmong(filterTasks(tasks, filter)).first;
  if (!task || task.children.length > 0) tellOfKnots(workspace, tasks);
  return { task: task ? summaryOf(task) : null, ...problemsOf(tasks) };
}

/** Open ones in their turn, and then finished ones from the latest back. */
export function listTasks(tasks: Tasks, filter: TaskFilter & { status?: Status[] }): Task[] {
  const all = filterTasks(tasks, filter).filter(
    ({ status }) => !filter.status?.length || filter.status.includes(status),
  );
  const finished = all
    .filter(isFinished)
    .sort((a, b) => compareText(b.record.completed, a.record.completed));
  return [...inTurn(all.filter((task) => !isFinished(task))), ...finished];
}

export interface Column {
  status: Status;
  total: number;
  tasks: TaskSummary[];
}

export function board(
  tasks: Tasks,
  { limit = 10, ...filter }: TaskFilter & { limit?: number },
): { columns: Column[]; problems: Problem[] } {
  const byStatus = groupBy(
    listTasks(tasks, filter).filter(({ record }) => record.kind === 'task'),
    ({ status }) => status,
  );
  const columns = STATUSES.map((status) => {
    const own = byStatus.get(status) ?? [];
    return { status, total: own.length, tasks: own.slice(0, limit).map(summaryOf) };
  });
  return { columns, ...problemsOf(tasks) };
}

export interface Branch extends TaskSummary {
  depth: number;
  /** The id of the task that it is shown under. */
  parent: string | null;
  progress?: Progress;
}

/** Depth first, as a list, so that it can be cut and paged. Each task comes once. */
export function treeOf(
  tasks: Tasks,
  { id, all }: { id?: string; all?: boolean },
): (() => Branch)[] {
  const shown = new Set<Task>();
  const rows: (() => Branch)[] = [];
  const walk = (root: Task): void => {
    const pending: [Task, number, Task?][] = [[root, 0]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [task, depth, above] = next;
      if (shown.has(task)) continue;
      shown.add(task);
      rows.push(() => ({
        ...summaryOf(task),
        depth,
        parent: above ? summaryOf(above).id : null,
        ...(task.children.length > 0 && { progress: progressOf(task) }),
      }));
      // A subtask that also names the epic is shown under its parent.
      const below = task.children.filter(({ parents }) => parents[0] === task || id !== undefined);
      const direct = inTurn(below).sort(
        (a, b) => Number(a.parents[0] !== task) - Number(b.parents[0] !== task),
      );
      for (const child of direct.reverse()) pending.push([child, depth + 1, task]);
    }
  };
  if (id !== undefined) walk(findTask(tasks, id));
  const wanted =
    id === undefined ? inTurn(tasks.all.filter((task) => all === true || !isFinished(task))) : [];
  for (const root of wanted.filter(({ parents }) => parents.length === 0)) walk(root);
  // What is left is in a cycle, or open below a parent that is finished.
  for (const task of wanted) walk(task);
  return rows;
}

export function epicsOf(
  tasks: Tasks,
  id: string | undefined,
): (TaskSummary & { progress: Progress })[] {
  const epics =
    id === undefined
      ? listTasks(tasks, {}).filter(({ record }) => record.kind === 'epic')
      : [findTask(tasks, id)];
  return epics.map((epic) => ({ ...summaryOf(epic), progress: progressOf(epic) }));
}
