// A claim is two properties of the task, written under the vault's lock.
import { setTimeout as sleep } from 'node:timers/promises';
import { VaultError } from '../../errors.js';
import { pushCommit, upstreamOf } from '../../git/remote.js';
import { readSettings } from '../../git/settings.js';
import { timeText } from '../../markdown/dates.js';
import { literal } from '../../markdown/escape.js';
import { setProperties, unsetProperties } from '../../store/pages/properties.js';
import type { Confirmed, WriteOptions } from '../../store/proposal.js';
import type { Step, StepContext } from '../../store/steps.js';
import { isFinished, taskId, type Task } from '../../vault/tasks.js';
import type { Workspace } from '../../vault/workspace.js';
import { durationOf } from '../times.js';
import { filterTasks, findTask, readTasks, tellOfKnots, type TaskFilter } from './lookup.js';
import { claimOn, isBlocked, readyAmong, isReady } from './queue.js';
import { putInStatus } from './status.js';
import { summaryOf, type TaskSummary } from './summary.js';

const MOST_RACES = 100;

export interface ClaimRequest {
  ttl?: string;
  /** The run that takes it. */
  run?: string;
}

/** No task is ready. It ends the write without being a failure. */
export class NothingReady extends VaultError {
  constructor() {
    super('not_found', 'No task is ready.');
  }
}

export async function planClaimNext(
  context: StepContext,
  request: TaskFilter & ClaimRequest,
): Promise<Step<{ task: TaskSummary }>> {
  const tasks = await readTasks(context.workspace, context.view);
  const [task] = readyAmong(filterTasks(tasks, request)).first;
  if (task) return claim(context, task, request);
  tellOfKnots(context.workspace, tasks);
  throw new NothingReady();
}

/** Takes one task by name, or renews the actor's own claim on it. */
export async function planClaim(
  context: StepContext,
  request: ClaimRequest & { id: string },
): Promise<Step<{ task: TaskSummary }>> {
  const task = findTask(await readTasks(context.workspace, context.view), request.id);
  requireFree(task, context.actor);
  if (isFinished(task))
    throw new VaultError('conflict', `${taskId(task)} is ${task.status}. Move it to todo first.`);
  if (isBlocked(task) && claimOn(task)?.actor !== context.actor)
    throw new VaultError(
      'conflict',
      `${taskId(task)} is blocked by ${summaryOf(task).blockedBy.join(', ') || 'a missing task'}.`,
    );
  return claim(context, task, request);
}

/** Two runs may have one actor's name, so a run takes only what is ready, or is its own. */
export async function planRunClaim(
  context: StepContext,
  request: ClaimRequest & { id: string },
): Promise<Step> {
  const task = findTask(await readTasks(context.workspace, context.view), request.id);
  if (isReady(task) || (task.status === 'in_progress' && task.record.run === request.run))
    return claim(context, task, request);
  throw new VaultError('conflict', `${taskId(task)} is no longer free.`);
}

export async function planRelease(
  context: StepContext,
  { id, force }: { id: string; force?: boolean },
): Promise<Step> {
  const task = findTask(await readTasks(context.workspace, context.view), id);
  if (!force) requireFree(task, context.actor, ' --force takes it from them.');
  const apply: Step['apply'] = async (draft) => {
    if (claimOn(task)) await putInStatus(draft, task.path, 'todo');
  };
  return { operation: 'task', title: `Release ${summaryOf(task).title}`, path: task.path, apply };
}

function requireFree(task: Task, actor: string, advice = ''): void {
  const held = claimOn(task);
  if (!held || held.expired || held.actor === actor) return;
  const until = held.expires === null ? '' : ` until ${held.expires}`;
  throw new VaultError(
    'conflict',
    `${taskId(task)} is claimed by ${held.actor}${until}.${advice}`,
    {
      claim: held,
    },
  );
}

function claim(
  { actor }: StepContext,
  task: Task,
  { ttl = '2h', run }: ClaimRequest,
): Step<{ task: TaskSummary }> {
  const expires = timeText(Date.now() + durationOf(ttl) + 999);
  const summary = summaryOf(task);
  const old = summary.claim;
  return {
    operation: 'task',
    title: `${old?.actor === actor ? 'Renew' : 'Claim'} ${summary.title}`,
    path: task.path,
    details: [
      `Until: ${expires}`,
      ...(old && old.actor !== actor ? [`Taken over from: ${literal(old.actor)}`] : []),
    ],
    extra: {
      task: { ...summary, status: 'in_progress', claim: { actor, expires, expired: false } },
    },
    async apply(draft) {
      await putInStatus(draft, task.path, 'in_progress');
      await setProperties(draft, task.path, {
        claimed_by: actor,
        claim_expires: expires,
        ...(run && { run }),
      });
      if (!run && task.record.run && old?.actor !== actor)
        await unsetProperties(draft, task.path, ['run']);
    },
  };
}

/** Somebody else pushed first. */
class Lost extends Error {}

/**
 * The claim's commit is pushed before the branch moves to it. So of two machines the remote takes
 * one, and the other is left with nothing to take back: it syncs, and chooses again.
 */
export async function decidedByPush<T extends { commit: string | null; path?: string }>(
  workspace: Workspace,
  options: WriteOptions,
  sync: () => Promise<unknown>,
  write: (options: Confirmed) => Promise<T>,
): Promise<T> {
  if (options.commit === false)
    throw new VaultError('invalid_input', '--sync pushes a commit. Leave out --no-commit.');
  const repository = workspace.requireRepository();
  const upstream = await upstreamOf(repository, await readSettings(repository));
  const confirm = async (commit: string): Promise<void> => {
    if ((await pushCommit(repository, upstream, commit)) === 'lost') throw new Lost();
  };
  for (let race = 0; race < MOST_RACES; race++) {
    if (race > 0) await sleep(Math.random() * 300);
    await sync();
    try {
      return await write({ ...options, confirm });
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
    }
  }
  throw new VaultError(
    'busy',
    `Others pushed first ${MOST_RACES} times in a row. Nothing was claimed; try again.`,
  );
}
