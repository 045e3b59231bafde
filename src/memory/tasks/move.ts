import { VaultError } from '../../errors.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { plural } from '../../markdown/words.js';
import { appendToSection } from '../../store/pages/sections.js';
import type { Step, StepContext } from '../../store/steps.js';
import type { Status } from '../../vault/task-words.js';
import { isFinished, taskId, type Task } from '../../vault/tasks.js';
import { criteriaIn } from './acceptance.js';
import { evidenceFor, type EvidenceRequest } from './evidence.js';
import { findTask, readTasks } from './lookup.js';
import { claimOn, inTurn, isBlocked } from './queue.js';
import { doneAmong, putInStatus } from './status.js';
import { summaryOf, type TaskSummary } from './summary.js';

export interface MoveRequest extends EvidenceRequest {
  id: string;
  status: Status;
}

export interface Moved {
  status: Status;
  /** The open tasks that were blocked, and are no longer. */
  unblocked: TaskSummary[];
  /** The parents that this finished, and those that it took up again. */
  closed: TaskSummary[];
  reopened: TaskSummary[];
}

export async function planTaskMove(
  context: StepContext,
  request: MoveRequest,
): Promise<Step<Moved>> {
  const { status } = request;
  const tasks = await readTasks(context.workspace, context.view);
  const task = findTask(tasks, request.id);
  const evidence = await evidenceFor(context, task, request);
  const { children } = task;
  // Two clones can each finish one of the last subtasks, and then neither closes the parent.
  if (
    status === 'done' &&
    task.status !== 'done' &&
    evidence.length === 0 &&
    children.some((one) => one.status === 'done')
  )
    evidence.push('All its tasks are finished.');
  if (status === 'done' && task.status !== 'done') requireFinishable(task, evidence, request);
  const held = claimOn(task);
  if (held && !held.expired && held.actor !== context.actor && status !== 'in_progress')
    context.workspace.notify(`${taskId(task)} was claimed by ${held.actor}. That claim has ended.`);

  const blocked = tasks.all.filter(isBlocked);
  const moves = movesAfter(task, status);
  const unblocked = supposing(moves, () =>
    inTurn(blocked.filter((one) => !isFinished(one) && !isBlocked(one))).map(summaryOf),
  );
  for (const [one, next] of moves)
    if (next === 'done' && one.status !== 'done') await warnOfLooseEnds(context, one);

  const above = [...moves].filter(([one]) => one !== task);
  const parents = (finished: boolean): TaskSummary[] =>
    supposing(moves, () =>
      above.filter(([one]) => isFinished(one) === finished).map(([one]) => summaryOf(one)),
    );
  return {
    operation: 'task',
    title: `${summaryOf(task).title}: ${status}`,
    path: task.path,
    details: [
      `Status: ${literal(`${task.status} to ${status}`)}`,
      ...above.map(([one, next]) => `Now ${literal(next)}: ${linkTo(one.path)}`),
    ],
    extra: { status, unblocked, closed: parents(true), reopened: parents(false) },
    async apply(draft) {
      for (const [one, next] of moves) {
        await putInStatus(draft, one.path, next);
        const own =
          one === task
            ? evidence
            : next === 'done'
              ? [`Its last open task, ${linkTo(task.path)}, is ${status}.`]
              : [];
        if (own.length > 0)
          await appendToSection(
            draft,
            one.path,
            'Evidence',
            own.map((line) => `- ${line}`).join('\n'),
          );
      }
    },
  };
}

function requireFinishable(
  task: Task,
  evidence: readonly string[],
  { collect }: MoveRequest,
): void {
  const open = task.children.filter((child) => !isFinished(child)).map(taskId);
  if (open.length > 0)
    throw new VaultError(
      'conflict',
      `${taskId(task)} has ${plural(open.length, 'open task')}: ${open.slice(0, 10).join(', ')}. Finish or cancel those, and it closes by itself.`,
      { open },
    );
  if (evidence.length > 0 || task.record.evidence !== '') return;
  const found = collect ? 'No commit has been made since the task was started. ' : '';
  throw new VaultError(
    'invalid_input',
    `${found}A task is done only with evidence. Give --evidence TEXT, --commits REV, --file PATH, or --collect for the commits since it was started.`,
  );
}

/** The new status of the task, and of each parent that follows from it. */
export function movesAfter(task: Task, status: Status): Map<Task, Status> {
  const moves = new Map([[task, status]]);
  if (!isFinished({ status })) {
    for (const parent of isFinished(task) ? doneAmong(task.parents) : [])
      moves.set(parent, 'in_progress');
    return moves;
  }
  for (const moved of moves.keys()) {
    for (const parent of moved.parents.filter((one) => !isFinished(one) && !moves.has(one))) {
      const statuses = parent.children.map((child) => moves.get(child) ?? child.status);
      if (parent.hasBrokenChild || !statuses.every((one) => isFinished({ status: one }))) continue;
      moves.set(parent, statuses.includes('done') ? 'done' : 'cancelled');
    }
  }
  return moves;
}

function supposing<T>(moves: ReadonlyMap<Task, Status>, work: () => T): T {
  const before = [...moves.keys()].map((task) => [task, task.status] as const);
  try {
    for (const [task, status] of moves) task.status = status;
    return work();
  } finally {
    for (const [task, status] of before) task.status = status;
  }
}

async function warnOfLooseEnds({ workspace, view }: StepContext, task: Task): Promise<void> {
  const open = criteriaIn(await view.text(task.path)).filter(({ checked }) => !checked).length;
  if (open > 0)
    workspace.notify(
      `${taskId(task)} has ${plural(open, 'checkbox', 'checkboxes')} not ticked. \`task check\` ticks one.`,
    );
  if (isBlocked(task)) workspace.notify(`${taskId(task)} was still blocked.`);
}
