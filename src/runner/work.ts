// One task, from its claim to its check.
import { toVaultError } from '../errors.js';
import { claimForRun, settle, taskPrompt, taskStates } from '../operations/running.js';
import { startOf } from '../store/lock.js';
import type { RunTask } from '../store/runs.js';
import { fenced } from '../markdown/data-fence.js';
import { runToEnd, type Ending } from './child.js';
import type { RunOptions } from './options.js';
import { agentCommand, inShell, type Command } from './presets.js';
import type { Queue } from './queue.js';

/** A claim outlasts its attempt by this much. */
const MARGIN_MINUTES = 10;

export interface Bench {
  queue: Queue;
  options: RunOptions;
  signal: AbortSignal;
  say(line: string): void;
  show(line: string): void;
}

export function commandFor({ workspace }: Queue, options: RunOptions): Command {
  return agentCommand(options, {
    root: workspace.root,
    gitDirectory: workspace.requireRepository().location.commonDirectory,
  });
}

/** False if somebody else was quicker. */
export async function claim({ queue, options }: Bench, id: string): Promise<boolean> {
  const minutes = Math.ceil(options.milliseconds / 60_000) + MARGIN_MINUTES;
  try {
    await queue.ask(claimForRun, {
      id,
      run: queue.record.id,
      ttl: minutes < 9999 ? `${minutes}m` : `${Math.ceil(minutes / 60)}h`,
    });
    return true;
  } catch (error) {
    if (toVaultError(error).code === 'conflict') return false;
    throw error;
  }
}

function start(bench: Bench, task: RunTask, command: Command, input?: string): Promise<Ending> {
  const { queue, options, signal } = bench;
  const onStart = (pid: number): void => {
    task.group = [pid, startOf(pid)];
    queue.beat();
  };
  return runToEnd(command, {
    cwd: queue.cwd,
    env: queue.environment(task.id),
    input,
    milliseconds: options.milliseconds,
    signal,
    onStart,
    onLine: (line) => bench.show(line),
  });
}

export type Outcome = Pick<RunTask, 'status' | 'note'> & { halts?: boolean };

async function reopened(
  { queue, signal }: Bench,
  { id }: RunTask,
  note: string,
  output: string,
  halts?: boolean,
): Promise<Outcome> {
  const own = await queue.giveBack(id, 'todo', note, output);
  return { status: !own ? 'superseded' : signal.aborted ? 'interrupted' : 'failed', note, halts };
}

async function verified(bench: Bench, task: RunTask): Promise<Outcome> {
  const { verify = [], verifyWarn = [] } = bench.options;
  task.status = 'verifying';
  const warnings: string[] = [];
  for (const [at, command] of [...verify, ...verifyWarn].entries()) {
    bench.say(`${task.id}: checking with ${command}`);
    const { failure, output } = await start(bench, task, inShell(command));
    if (failure === undefined) continue;
    // The command is the user's own, and may hold what no page should.
    const note = `Check ${at + 1} (${
      command
        .trim()
        .split(/\s/)
        .find((word) => !word.includes('=')) ?? ''
    }) ${failure}.`;
    if (at < verify.length) return reopened(bench, task, note, output, true);
    warnings.push(note);
  }
  return { status: 'done', note: warnings.join(' ') || undefined };
}

/** What the task's page says decides, and not the agent's exit status. */
export async function work(bench: Bench, task: RunTask): Promise<Outcome> {
  const { queue, options, signal } = bench;
  for (let earlier = ''; ;) {
    task.attempts++;
    const { prompt } = await queue.ask(taskPrompt, { id: task.id });
    const { failure, output, unstartable } = await start(
      bench,
      task,
      commandFor(queue, options),
      prompt + earlier,
    );
    const { results, problems } = await queue.ask(taskStates, {});
    const now = results.find(({ path }) => path === task.path);
    if (!now) {
      const cause = problems.find(({ path }) => path === task.path)?.message ?? 'It is gone.';
      return {
        status: 'failed',
        note: `${task.path} must be mended, and its task released. ${cause}`,
      };
    }
    if (now.run !== queue.record.id && !/^(todo|backlog)$/.test(now.status))
      return { status: 'superseded', note: 'Somebody else has taken it over.' };
    if (now.status === 'done' && !now.proven)
      return reopened(bench, task, 'Its page was marked done without evidence.', output);
    if (now.status !== 'in_progress' && now.claimed)
      await queue.ask(settle, { id: task.id, status: now.status });
    if (now.status === 'done') return verified(bench, task);
    if (now.status !== 'in_progress')
      return { status: 'left', note: `It was moved to ${now.status}.` };
    const note = `The agent ${failure ?? 'ended without finishing the task'}.`;
    if (
      signal.aborted ||
      unstartable ||
      task.attempts > (options.retries ?? 0) ||
      !(await claim(bench, task.id))
    )
      return reopened(bench, task, note, output, unstartable);
    bench.say(`${task.id}: ${note} Trying again.`);
    earlier = `\n${fenced(`This is attempt ${task.attempts + 1}. ${note} This is the end of what it printed.`, output)}\n`;
  }
}
