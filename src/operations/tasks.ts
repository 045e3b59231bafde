import type { TaskSummary } from '../memory/tasks/summary.js';
import { paged } from '../paging.js';
import type { Confirmed, WriteOptions, Written } from '../store/proposal.js';
import { PRIORITIES, STATUSES } from '../vault/task-words.js';
import type { Problem, Tasks } from '../vault/tasks.js';
import type { View } from '../vault/view.js';
import { paging } from './browsing.js';
import {
  anyOf,
  checkInput,
  choice,
  data,
  flag,
  integer,
  required,
  several,
  text,
  texts,
  WRITE_FIELDS,
} from './fields.js';
import { defineOperation, type Context } from './operation.js';
import { defineStep } from './step.js';

const id = required(text("The task's id, path or title", { positional: true, value: 'ID' }));
const filters = {
  epic: text('Only below this epic or task', { value: 'ID' }),
  tag: texts('Only with this tag or tag prefix; may be repeated', { value: 'T' }),
  assignee: text('Only those assigned to this name', { value: 'NAME' }),
};
const claiming = {
  ttl: text('How long the claim lasts, such as 30m (default 2h)', { value: 'SPAN' }),
  sync: flag('Sync first, and hold the claim only if the remote takes it'),
};

const EPIC_FIELDS = {
  title: required(text('What is to be done', { positional: true, value: 'TITLE' })),
  body: text('More about it', { value: 'TEXT', piped: true }),
  status: choice('Where it starts (default todo)', ['backlog', 'todo', 'in_progress', 'review'], {
    value: 'STATUS',
  }),
  priority: choice('How urgent (default medium)', PRIORITIES, { value: 'P' }),
  assignee: text('Who it is meant for', { value: 'NAME' }),
  due: text('A day, today, tomorrow, or a span such as 3d', { value: 'DAY' }),
  estimate: text('How much work, in your own unit', { value: 'TEXT' }),
  order: integer('Its place in the queue, which outranks priority', { value: 'N' }),
  acceptance: texts('A checkbox; may be repeated', { value: 'TEXT' }),
  tag: texts('A tag; may be repeated', { value: 'T' }),
  blockedBy: several('A task that must be finished first. NAME:ID is one in another vault', 'TASK'),
  prefersAfter: several('A task that had better be finished first', 'ID'),
  related: texts('Any page; may be repeated', { value: 'REF' }),
};
const TASK_FIELDS = {
  ...EPIC_FIELDS,
  subtaskOf: text('Its parent', { value: 'ID' }),
  epic: text('Its epic', { value: 'ID' }),
};

async function look({ workspace }: Context): Promise<{ view: View; tasks: Tasks }> {
  const view = await workspace.view();
  const { readTasks, tellOfKnots } = await import('../memory/tasks/lookup.js');
  const tasks = await readTasks(workspace, view);
  tellOfKnots(workspace, tasks);
  return { view, tasks };
}

export const taskAdd = defineStep({
  name: 'task add',
  summary: 'Add a task',
  example: 'task add "Fix the login" --priority high --acceptance "A test covers it"',
  input: TASK_FIELDS,
  plan: async (context, input) => (await import('../memory/tasks/add.js')).planTask(context, input),
});

export const epicAdd = defineStep({
  name: 'epic add',
  summary: 'Add an epic',
  example: 'epic add "Leave Redis"',
  input: EPIC_FIELDS,
  plan: async (context, input) =>
    (await import('../memory/tasks/add.js')).planTask(context, input, { type: 'epic' }),
});

export const taskPlan = defineStep({
  name: 'task plan',
  summary: 'Add a whole tree of tasks in one commit',
  example: 'task plan plan.yaml',
  input: {
    plan: required(
      data(
        'YAML or JSON: a list of tasks, each with the input of `task add`, and perhaps `key` and `subtasks`',
        { positional: true, value: 'FILE', piped: true },
      ),
    ),
  },
  plan: async (context, { plan }) =>
    (await import('../memory/tasks/plan.js')).planTree(context, plan, (item) =>
      checkInput(TASK_FIELDS, item),
    ),
});

/** With `sync`, the remote decides between machines. */
async function claimed<T extends Written>(
  { workspace }: Context,
  input: WriteOptions & { sync?: boolean },
  write: (options: Confirmed) => Promise<T>,
): Promise<T> {
  if (!input.sync) return write(input);
  const { sync } = await import('../governance/sync/sync.js');
  const { decidedByPush } = await import('../memory/tasks/claim.js');
  return decidedByPush(workspace, input, () => sync(workspace, input), write);
}

export const taskNext = defineOperation({
  name: 'task next',
  summary: 'Show the best task that is ready, or claim it',
  example: 'task next --claim',
  writes: true,
  writesWith: ['claim', 'sync'],
  input: {
    claim: flag('Take it, so that nobody else is given it'),
    ...claiming,
    ...filters,
    ...WRITE_FIELDS,
  },
  async run(
    context,
    input,
  ): Promise<{ task: TaskSummary | null; problems?: Problem[] } & Partial<Written>> {
    const { workspace } = context;
    if (!input.claim) {
      if (input.sync) await (await import('../governance/sync/sync.js')).sync(workspace, input);
      return (await import('../memory/tasks/overview.js')).nextTask(workspace, input);
    }
    const { runStep } = await import('../store/steps.js');
    const { NothingReady, planClaimNext } = await import('../memory/tasks/claim.js');
    try {
      return await claimed(context, input, (options) =>
        runStep(workspace, context, options, (step) => planClaimNext(step, input)),
      );
    } catch (error) {
      if (error instanceof NothingReady) return { task: null, commit: null };
      throw error;
    }
  },
});

export const taskClaim = defineOperation({
  name: 'task claim',
  aliases: ['renew'],
  summary: 'Claim one task, or renew your claim on it',
  example: 'task claim fix-the-login --ttl 4h',
  writes: true,
  input: { id, ...claiming, ...WRITE_FIELDS },
  async run(context, input) {
    const { runStep } = await import('../store/steps.js');
    const { planClaim } = await import('../memory/tasks/claim.js');
    return claimed(context, input, (options) =>
      runStep(context.workspace, context, options, (step) => planClaim(step, input)),
    );
  },
});

export const taskRelease = defineStep({
  name: 'task release',
  summary: 'Give a claimed task back',
  example: 'task release fix-the-login',
  input: { id, force: flag("Even if the claim is somebody else's") },
  plan: async (context, input) =>
    (await import('../memory/tasks/claim.js')).planRelease(context, input),
});

export const taskCheck = defineStep({
  name: 'task check',
  summary: "Tick a task's acceptance checkboxes",
  example: 'task check fix-the-login 1',
  input: {
    id,
    item: required(
      texts("A checkbox's number, or some of its words", { positional: true, value: 'ITEM' }),
    ),
    uncheck: flag('Clear them instead'),
  },
  plan: async (context, input) =>
    (await import('../memory/tasks/acceptance.js')).planCheck(context, input),
});

export const taskMove = defineStep({
  name: 'task move',
  summary: "Change a task's status. Done needs evidence",
  example: 'task move fix-the-login done --evidence "The new test passes" --collect',
  input: {
    id,
    status: required(choice('The new status', STATUSES, { positional: true, value: 'STATUS' })),
    evidence: texts('What shows that it is done; may be repeated', { value: 'TEXT', piped: true }),
    commits: texts('A commit that shows it; may be repeated', { value: 'REV' }),
    file: texts('A file that shows it; may be repeated', { value: 'PATH' }),
    collect: flag('Add the commits made since the task was started'),
  },
  plan: async (context, input) =>
    (await import('../memory/tasks/move.js')).planTaskMove(context, input),
});

export const taskShow = defineOperation({
  name: 'task show',
  summary: 'Show a task with its ancestors, blockers and linked pages',
  example: 'task show fix-the-login',
  writes: false,
  input: { id },
  async run(context, input) {
    const { view, tasks } = await look(context);
    const task = (await import('../memory/tasks/lookup.js')).findTask(tasks, input.id);
    return (await import('../memory/tasks/show.js')).showTask(view, tasks, task);
  },
});

export const taskList = defineOperation({
  name: 'task list',
  summary: 'List tasks in their turn',
  example: 'task list --status todo',
  writes: false,
  input: {
    status: anyOf('Only this status', STATUSES, 'STATUS'),
    ...filters,
    ...paging,
  },
  async run(context, input) {
    const { tasks } = await look(context);
    const { listTasks, problemsOf } = await import('../memory/tasks/overview.js');
    const { summaryOf } = await import('../memory/tasks/summary.js');
    const { results, ...rest } = paged(listTasks(tasks, input), input);
    return { results: results.map(summaryOf), ...rest, ...problemsOf(tasks) };
  },
});

export const taskTree = defineOperation({
  name: 'task tree',
  summary: 'Show tasks below their parents and epics',
  example: 'task tree leave-redis',
  writes: false,
  input: {
    id: text('Only this task, and what is below it', { positional: true, value: 'ID' }),
    all: flag('Include the trees that are finished'),
    ...paging,
  },
  async run(context, input) {
    const { tasks } = await look(context);
    const { problemsOf, treeOf } = await import('../memory/tasks/overview.js');
    const { results, ...rest } = paged(treeOf(tasks, input), input);
    return { results: results.map((row) => row()), ...rest, ...problemsOf(tasks) };
  },
});

export const taskBoard = defineOperation({
  name: 'task board',
  summary: 'Show tasks by status',
  example: 'task board --epic leave-redis',
  writes: false,
  input: {
    ...filters,
    limit: integer('The most to show in each column (default 10)', { value: 'N', minimum: 1 }),
  },
  run: async (context, input) =>
    (await import('../memory/tasks/overview.js')).board((await look(context)).tasks, input),
});

export const taskRetro = defineOperation({
  name: 'task retro',
  summary: 'Gather finished work for a retrospective',
  example: 'task retro --since 2w',
  writes: false,
  input: {
    since: text('A day, or an age such as 7d (default: 14d, or all of an epic)', { value: 'WHEN' }),
    ...filters,
    limit: paging.limit,
  },
  async run(context, input) {
    const { view, tasks } = await look(context);
    return (await import('../memory/tasks/retro.js')).retrospective(view, tasks, input);
  },
});

export const epicProgress = defineOperation({
  name: 'epic progress',
  aliases: ['list'],
  summary: 'Show how far each epic has come',
  example: 'epic progress',
  writes: false,
  input: { id: text('Only this one', { positional: true, value: 'ID' }), ...paging },
  run: async (context, input) =>
    paged(
      (await import('../memory/tasks/overview.js')).epicsOf((await look(context)).tasks, input.id),
      input,
    ),
});
