// A tree of tasks, made in one step.
import { groupBy } from '../../collections.js';
import { toVaultError, VaultError } from '../../errors.js';
import { linkTo } from '../../markdown/escape.js';
import { nameKey, oneLine, plural, slugify } from '../../markdown/words.js';
import { folderOfType } from '../../store/pages/create.js';
import type { Step, StepContext } from '../../store/steps.js';
import { idOf, TASKS } from '../../vault/layout.js';
import { planTask, type TaskRequest } from './add.js';

const MOST_TASKS = 2000;
const OTHER_NAMES: Record<string, string> = {
  id: 'key',
  tasks: 'subtasks',
  children: 'subtasks',
  tags: 'tag',
  description: 'body',
  parent: 'subtaskOf',
};

export interface PlannedTask {
  id: string;
  path: string;
  title: string;
  key?: string;
}

interface Item {
  request: TaskRequest;
  type: 'task' | 'epic';
  path: string;
  key?: string;
  where: string;
}

/** `check` holds an item to the input of `task add`. */
export async function planTree(
  context: StepContext,
  plan: unknown,
  check: (input: unknown) => TaskRequest,
): Promise<Step<{ results: PlannedTask[] }>> {
  const items: Item[] = [];
  const visit = (written: unknown, number: string, parent?: Item): void => {
    const { key, type = 'task', subtasks = [], ...rest } = fieldsOf(written);
    const where = `Task ${number}${typeof rest.title === 'string' ? ` ("${oneLine(rest.title).slice(0, 40)}")` : ''}`;
    const request = within(where, () => {
      if (type !== 'task' && type !== 'epic')
        throw new VaultError('invalid_input', '`type` must be one of: task, epic.');
      if (!Array.isArray(subtasks))
        throw new VaultError('invalid_input', '`subtasks` must be a list.');
      return check(rest);
    });
    const folder = folderOfType(context.view, String(type), { folder: TASKS });
    const path = context.naming.pagePath(folder, request.title, `${number} ${Date.now()}`);
    if (parent) request[parent.type === 'epic' ? 'epic' : 'subtaskOf'] = parent.path;
    const item: Item = {
      request,
      type: type as Item['type'],
      path,
      key: key as string | undefined,
      where,
    };
    if (items.push(item) > MOST_TASKS)
      throw new VaultError('too_large', `A plan may have at most ${MOST_TASKS} tasks. Split it.`);
    (subtasks as unknown[]).forEach((one, at) => visit(one, `${number}.${at + 1}`, item));
  };
  topLevelOf(plan).forEach((one, at) => visit(one, String(at + 1)));
  const [first] = items;
  if (!first)
    throw new VaultError(
      'invalid_input',
      'The plan has no tasks. Give a list, with a `title` for each.',
    );

  const sibling = siblingAmong(items);
  const steps: Step[] = [];
  const start = Date.now() - items.length;
  for (const { request, type, path, where } of items) {
    const step = await planTask(context, request, {
      type,
      path,
      sibling,
      added: start + steps.length,
    }).catch((error: unknown) => {
      throw placed(where, error);
    });
    steps.push(step);
  }
  const results = items.map(({ path, request, key }) => ({
    id: idOf(path),
    path,
    title: oneLine(request.title),
    ...(key && { key }),
  }));
  return {
    operation: 'task',
    title: `Plan ${plural(items.length, 'task')}: ${first.request.title}`,
    path: first.path,
    details: items.slice(1, 20).map(({ path }) => `Page: ${linkTo(path)}`),
    extra: { results },
    async apply(draft) {
      for (const step of steps) await step.apply(draft);
    },
  };
}

/** A list, one task, `tasks:` with a list, or `epic:` with its `tasks:` beside it. */
function topLevelOf(plan: unknown): unknown[] {
  if (Array.isArray(plan)) return plan;
  const { epic, tasks, ...rest } = plan as Record<string, unknown>;
  if ('title' in rest) return [plan];
  if (epic === undefined)
    return Array.isArray(tasks) && Object.keys(rest).length === 0 ? tasks : [plan];
  return [
    { ...fieldsOf(epic), ...rest, ...(tasks !== undefined && { subtasks: tasks }), type: 'epic' },
  ];
}

/** A bare text is a title. Keys are taken in any spelling, and numbers as text where text is meant. */
function fieldsOf(written: unknown): Record<string, unknown> {
  const given: [string, unknown][] =
    typeof written === 'object' ? Object.entries(written ?? {}) : [['title', written]];
  const text = (value: unknown): unknown => (typeof value === 'number' ? String(value) : value);
  const entries = given.flatMap(([key, value]): [string, unknown][] => {
    const camel =
      key.toLowerCase() === key
        ? key.replace(/[_ -](\w)/g, (_, letter: string) => letter.toUpperCase())
        : key.charAt(0).toLowerCase() + key.slice(1);
    const name = Object.hasOwn(OTHER_NAMES, camel) ? (OTHER_NAMES[camel] ?? camel) : camel;
    return value === null
      ? []
      : [[name, name === 'order' ? value : Array.isArray(value) ? value.map(text) : text(value)]];
  });
  return Object.fromEntries(entries);
}

/** Within a plan, a task goes by its `key`, its title or the id that its title gives. */
function siblingAmong(items: readonly Item[]): (ref: string) => string | undefined {
  const byName = [
    groupBy(items, ({ path }) => nameKey(path)),
    groupBy(items, ({ key }) => nameKey(key ?? '')),
    groupBy(items, ({ request }) => nameKey(request.title)),
    groupBy(items, ({ request }) => slugify(request.title)),
  ];
  return (ref) => {
    const [found, other] = byName.map((names) => names.get(nameKey(ref))).find(Boolean) ?? [];
    if (other)
      throw new VaultError(
        'ambiguous',
        `"${ref}" names more than one task in the plan. Give each a \`key\` of its own.`,
      );
    return found?.path;
  };
}

function within<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placed(where, error);
  }
}

function placed(where: string, error: unknown): VaultError {
  const { code, message, details } = toVaultError(error);
  return new VaultError(code, `${where}: ${message}`, details);
}
