import { VaultError } from '../../errors.js';
import { bullets, contained, sectioned } from '../../markdown/contained.js';
import { timeText } from '../../markdown/dates.js';
import { linkTo } from '../../markdown/escape.js';
import { oneLine } from '../../markdown/words.js';
import { planNew } from '../../store/pages/create.js';
import { targetFile } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import { TASKS } from '../../vault/layout.js';
import { PROJECT } from '../../vault/registry.js';
import type { Priority } from '../../vault/task-words.js';
import { tasksOf, type Task, FOREIGN_TASK, taskId } from '../../vault/tasks.js';
import { filled } from '../given.js';
import { dueDay } from '../times.js';
import { findTask, foreignTask } from './lookup.js';
import { doneAmong, putInStatus } from './status.js';

export interface TaskRequest {
  title: string;
  body?: string;
  status?: 'backlog' | 'todo' | 'in_progress' | 'review';
  priority?: Priority;
  assignee?: string;
  due?: string;
  estimate?: string;
  order?: number;
  acceptance?: string[];
  tag?: string[];
  blockedBy?: string[];
  prefersAfter?: string[];
  subtaskOf?: string;
  epic?: string;
  related?: string[];
}

export interface Planned {
  type?: 'task' | 'epic';
  path?: string;
  /** In milliseconds. Of tasks that are otherwise equal, the first added goes first. */
  added?: number;
  /** The path of another task that is being made along with this one. */
  sibling?: (ref: string) => string | undefined;
}

export async function planTask(
  context: StepContext,
  request: TaskRequest,
  { type = 'task', path, sibling, added = Date.now() }: Planned = {},
): Promise<Step> {
  const { title, status = 'todo', priority = 'medium', due, order, tag } = request;
  const existing = async (ref: string): Promise<Task> => findTask(await tasksOf(context.view), ref);
  const linksTo = (
    refs: string[] = [],
    find: (ref: string) => Promise<string>,
  ): Promise<string[]> =>
    Promise.all(refs.map(async (ref) => linkTo(sibling?.(ref) ?? (await find(ref))))).then(
      (links) => [...new Set(links)],
    );
  const parents: Task[] = [];
  const toParent =
    (isEpic: boolean) =>
    async (ref: string): Promise<string> => {
      const parent = await existing(ref);
      if (isEpic && parent.record.kind !== 'epic')
        throw new VaultError(
          'invalid_input',
          `${parent.path} is a task, not an epic. Use --subtask-of, or \`vault-tools epic add\`.`,
        );
      parents.push(parent);
      return parent.path;
    };
  const toTask = async (ref: string): Promise<string> => (await existing(ref)).path;
  const [local, foreign]: [string[], string[]] = [[], []];
  for (const ref of request.blockedBy ?? []) {
    const [, vault = '', id = ref] =
      (sibling?.(ref) ?? (await tasksOf(context.view)).named(ref, ''))
        ? []
        : (FOREIGN_TASK.exec(ref) ?? []);
    if (['', PROJECT, context.workspace.name].includes(vault)) local.push(id);
    else foreign.push(`${vault}:${taskId(await foreignTask(context.workspace, ref))}`);
  }
  const set = filled({
    status,
    priority,
    assignee: oneLine(request.assignee ?? ''),
    due: due === undefined ? undefined : dueDay(due),
    estimate: oneLine(request.estimate ?? ''),
    order,
    added: new Date(added).toISOString(),
    started: status === 'in_progress' ? timeText(added) : undefined,
    epic: (await linksTo([request.epic ?? []].flat(), toParent(true)))[0],
    subtask_of: (await linksTo([request.subtaskOf ?? []].flat(), toParent(false)))[0],
    blocked_by: [...(await linksTo(local, toTask)), ...foreign],
    prefers_after: await linksTo(request.prefersAfter, toTask),
    related: await linksTo(request.related, (ref) => targetFile(context, { ref })),
  });
  const body = [
    contained(request.body ?? ''),
    sectioned({ Acceptance: bullets(request.acceptance, '- [ ]') }),
  ]
    .join('\n\n')
    .trim();
  const step = await planNew(
    context,
    { type, title, body: body || undefined, tag, set },
    { folder: TASKS, path },
  );
  const reopened = doneAmong(parents);
  for (const parent of reopened)
    context.workspace.notify(`${parent.path} was done, and is in progress again.`);
  const apply: Step['apply'] = async (draft) => {
    await step.apply(draft);
    for (const parent of reopened) await putInStatus(draft, parent.path, 'in_progress');
  };
  return { ...step, operation: 'task', title: `Add ${step.title}`, apply };
}
