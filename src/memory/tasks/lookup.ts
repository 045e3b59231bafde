import { remembered } from '../../collections.js';
import { VaultError, messageOf } from '../../errors.js';
import { nameKey, plural, shorten } from '../../markdown/words.js';
import { idOf } from '../../vault/layout.js';
import { hasTags, itemsIn } from '../../vault/records.js';
import { cycleThrough } from '../../vault/task-cycles.js';
import {
  isFinished,
  reachable,
  taskId,
  tasksOf,
  type Task,
  type Tasks,
  FOREIGN_TASK,
} from '../../vault/tasks.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { notFound } from '../not-found.js';

const MOST_NOTICES = 5;

/** Tells the caller of the files that are broken. */
export async function readTasks(workspace: Workspace, view: View): Promise<Tasks> {
  const tasks = await tasksOf(view);
  await settleForeignBlockers(workspace, tasks);
  const { problems } = tasks;
  workspace.notify(
    ...problems.slice(0, MOST_NOTICES).map(({ path, message }) => `${path}: ${message}`),
  );
  if (problems.length > MOST_NOTICES)
    workspace.notify(
      `Tasks have ${plural(problems.length - MOST_NOTICES, 'more problem')}. \`vault-tools lint memory\` lists them.`,
    );
  return tasks;
}

/** `NAME:ID`, in a registered vault. */
export async function foreignTask(
  workspace: Workspace,
  written: string,
  opened = new Map<string, Promise<Tasks>>(),
): Promise<Task> {
  const [, name = '', id = ''] = FOREIGN_TASK.exec(written) ?? [];
  const tasks = remembered(opened, name, async () => {
    const other = await workspace.other(name);
    return tasksOf(await other.view()).finally(() => other.saveCaches());
  });
  return findTask(await tasks, id);
}

/** One that cannot be looked at goes on blocking. */
async function settleForeignBlockers(workspace: Workspace, tasks: Tasks): Promise<void> {
  const opened = new Map<string, Promise<Tasks>>();
  for (const task of tasks.all) {
    if (task.foreignBlockers.length === 0) continue;
    const open: string[] = [];
    for (const written of task.foreignBlockers) {
      const other = await foreignTask(workspace, written, opened).catch((error: unknown) =>
        workspace.notify(
          `${taskId(task)} waits for ${written}, which cannot be looked at. ${messageOf(error)}`,
        ),
      );
      if (!other || !isFinished(other)) open.push(written);
    }
    task.unknownBlockers = [
      ...task.unknownBlockers.filter((one) => !task.foreignBlockers.includes(one)),
      ...open,
    ];
  }
}

/** What may be holding work up. Looking takes a while among thousands, so a queue that is moving does without. */
export function tellOfKnots(workspace: Workspace, tasks: Tasks): void {
  const closable = tasks.all.filter(
    (task) =>
      task.children.length > 0 &&
      !isFinished(task) &&
      !task.hasBrokenChild &&
      task.children.every(isFinished),
  );
  for (const id of closable.slice(0, MOST_NOTICES).map(taskId))
    workspace.notify(
      `All the tasks of ${id} are finished. \`vault-tools task move ${id} done\` closes it.`,
    );
  for (const task of tasks.all) {
    const cycle = cycleThrough(tasks, task);
    if (cycle === undefined) continue;
    workspace.notify(`These tasks wait for each other: ${shorten(cycle, 600)}.`);
    return;
  }
}

/** By id, path, link or title. */
export function findTask(tasks: Tasks, ref: string): Task {
  const task = tasks.named(ref.trim(), '');
  if (task) return task;
  const twins = tasks.titled(ref).map(taskId);
  if (twins.length > 1)
    throw new VaultError(
      'ambiguous',
      `"${ref}" could be ${twins.slice(0, 10).join(' or ')}. Give the id.`,
      { candidates: twins },
    );
  const broken = tasks.problems.find(({ path }) => path === ref || idOf(path) === ref);
  if (broken)
    throw new VaultError('unreadable', `${broken.path} must be mended first. ${broken.message}`);
  throw notFound('task', ref, tasks.all.map(taskId));
}

export interface TaskFilter {
  epic?: string;
  tag?: string[];
  assignee?: string;
}

export function filterTasks(
  tasks: Tasks,
  { epic, tag = [], assignee }: TaskFilter,
): readonly Task[] {
  let found = epic === undefined ? tasks.all : reachable(findTask(tasks, epic), 'children');
  if (assignee !== undefined)
    found = found.filter(({ record }) =>
      itemsIn(record.assignee).some((one) => nameKey(one) === nameKey(assignee)),
    );
  return tag.length > 0 ? found.filter(({ record }) => hasTags(record, tag)) : found;
}
