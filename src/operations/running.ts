// What the runner asks of a vault. Only `runs` is a command.
import { linkTo, literal } from '../markdown/escape.js';
import { STATUSES } from '../vault/task-words.js';
import type { Tasks } from '../vault/tasks.js';
import { choice, integer, required, text, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation, type Context } from './operation.js';

const { actor } = WRITE_FIELDS;
const [id, run] = [required(text("The task's id")), required(text("The run's id"))];
const unlisted = { summary: '', example: '' };

async function tasksIn({ workspace }: Context): Promise<Tasks> {
  return (await import('../memory/tasks/lookup.js')).readTasks(workspace, await workspace.view());
}

export const runs = defineOperation({
  name: 'runs',
  summary: 'Show the latest runs',
  example: 'runs',
  writes: false,
  unrecorded: true,
  input: {},
  async run({ workspace }) {
    const [view, { readRuns }] = await Promise.all([workspace.view(), import('../store/runs.js')]);
    const restricted = view.screen?.rights?.restricted;
    const results = readRuns(workspace.stateFolder).map(
      ({ id: own, status, started, heartbeat, total, tasks: all }) => {
        const tasks = all
          .filter(({ path }) => !restricted || view.files.has(path))
          .map((task) => ({ ...task, group: undefined }));
        return {
          id: own,
          status,
          started,
          heartbeat,
          total: restricted ? tasks.length : total,
          tasks,
        };
      },
    );
    return { results: results.filter(({ tasks }) => !restricted || tasks.length > 0) };
  },
});

export const schedule = defineOperation({
  ...unlisted,
  name: 'schedule',
  writes: false,
  unrecorded: true,
  input: {
    epic: text('Its epic'),
    tag: texts('Its tags'),
    done: texts('To take for finished'),
    todo: texts('To take for given back'),
    most: required(integer('How many')),
  },
  run: async (context, input) =>
    (await import('../memory/tasks/schedule.js')).scheduleOf(await tasksIn(context), input),
});

export const taskStates = defineOperation({
  ...unlisted,
  name: 'task-states',
  writes: false,
  unrecorded: true,
  input: {},
  async run(context) {
    const [{ all, problems }, { summaryOf }] = await Promise.all([
      tasksIn(context),
      import('../memory/tasks/summary.js'),
    ]);
    const results = all.map((task) => {
      const { run: held, evidence, claimed_by: by } = task.record;
      return { ...summaryOf(task), run: held, proven: evidence !== '', claimed: by !== '' };
    });
    return { results, problems };
  },
});

export const taskPrompt = defineOperation({
  ...unlisted,
  name: 'task-prompt',
  writes: false,
  unrecorded: true,
  input: { id },
  run: async ({ workspace }, input) => ({
    prompt: await (
      await import('../memory/tasks/prompt.js')
    ).promptFor(workspace, await workspace.view(), input.id),
  }),
});

export const claimForRun = defineOperation({
  ...unlisted,
  name: 'task claim',
  writes: true,
  input: { id, run, ttl: required(text('How long')), actor },
  async run(context, input) {
    const [{ runStep }, { planRunClaim }] = await Promise.all([
      import('../store/steps.js'),
      import('../memory/tasks/claim.js'),
    ]);
    return runStep(context.workspace, context, input, (step) => planRunClaim(step, input));
  },
});

/** Commits a status that an agent wrote into the page itself, and ends the claim. */
export const settle = defineOperation({
  ...unlisted,
  name: 'task move',
  writes: true,
  input: { id, status: required(choice('Its status', STATUSES)), actor },
  async run(context, input) {
    const [{ runStep }, { planTaskMove }] = await Promise.all([
      import('../store/steps.js'),
      import('../memory/tasks/move.js'),
    ]);
    return runStep(context.workspace, context, input, (step) => planTaskMove(step, input));
  },
});

export const handBack = defineOperation({
  ...unlisted,
  name: 'task release',
  writes: true,
  input: {
    id,
    run,
    status: required(choice('Its new status', STATUSES)),
    note: required(text('Why')),
    output: text('What was printed'),
    actor,
  },
  async run(context, input) {
    const [{ runStep }, { planHandBack }] = await Promise.all([
      import('../store/steps.js'),
      import('../memory/tasks/hand-back.js'),
    ]);
    return runStep(context.workspace, context, input, (step) => planHandBack(step, input));
  },
});

export const logRun = defineOperation({
  ...unlisted,
  name: 'run',
  writes: true,
  input: {
    title: required(text('How it ended')),
    paths: required(texts('Its tasks')),
    outcomes: required(texts('How each ended')),
    actor,
  },
  async run({ workspace }, { title, paths, outcomes, actor: who }) {
    const [{ transact }, { addLogEntry, signature }] = await Promise.all([
      import('../store/transaction.js'),
      import('../store/log.js'),
    ]);
    const details = paths.map((path, at) => `${linkTo(path)}: ${literal(outcomes[at] ?? '')}`);
    return transact(workspace, { actor: who }, ({ actor: by }) => {
      const entry = { operation: 'run', title, details, by: signature(by) };
      return {
        result: {},
        proposal: {
          operation: 'run',
          description: title,
          apply: (draft) => addLogEntry(draft, entry),
        },
      };
    });
  },
});
