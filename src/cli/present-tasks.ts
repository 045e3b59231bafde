import { oneLine, plural } from '../markdown/words.js';
import type { Progress, TaskSummary } from '../memory/tasks/summary.js';
import type { Result } from '../operations/all.js';
import { rest } from './present-pages.js';
import { writtenText } from './present-upkeep.js';
import { styled } from './terminal.js';

function taskText(task: TaskSummary & { progress?: Progress }, withStatus = true): string {
  const { id, title, type, status, priority, due, assignee, claim, blockedBy, progress } = task;
  const marks = [
    type === 'epic' && 'epic',
    withStatus && status,
    priority !== 'medium' && priority,
    due && `due ${due}`,
    assignee && `for ${assignee}`,
    claim &&
      `claimed by ${claim.actor}${claim.expired ? ', expired' : claim.expires ? ` until ${claim.expires}` : ''}`,
    task.blocked && `blocked by ${blockedBy.slice(0, 5).join(', ') || 'a missing task'}`,
    progress && `${progress.done} of ${progress.total} done, ${progress.percent}%`,
  ].filter(Boolean);
  return `${styled('bold', oneLine(id))}  ${oneLine(title)}${marks.length > 0 ? styled('dim', `  (${oneLine(marks.join(', '))})`) : ''}`;
}

function block(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [[styled('bold', title), ...lines].join('\n  ')] : [];
}

export function claimText({
  task,
  commit = null,
  files,
  findings = [],
  diff,
}: Result<'taskNext'>): string {
  if (!task) return 'No task is ready.';
  return [
    taskText(task),
    ...(files ? [writtenText({ commit, files, findings, diff }, 'Claimed')] : []),
  ].join('\n');
}

export function planText(result: Result<'taskPlan'>): string {
  const ids = result.results
    .slice(0, 50)
    .map(({ id }) => id)
    .join('\n');
  return `${ids}\n${writtenText(result, `Added ${plural(result.results.length, 'task')}`)}`;
}

export function moveText(result: Result<'taskMove'>): string {
  const { id, status, closed, reopened, unblocked } = result;
  return [
    writtenText(result, `${id} is ${status}`, `${id} is ${status} already.`),
    ...block(
      'Closed with it',
      closed.map((task) => task.id),
    ),
    ...block(
      'In progress again',
      reopened.map((task) => task.id),
    ),
    ...block(
      'Unblocked',
      unblocked.map((task) => taskText(task)),
    ),
  ].join('\n');
}

export function showText(task: Result<'taskShow'>): string {
  const tasks = (title: string, all: TaskSummary[]): string[] =>
    block(
      title,
      all.map((one) => taskText(one)),
    );
  const pages = task.pages.map(
    ({ path, title, direction }) =>
      `${direction === 'out' ? '→' : '←'} ${oneLine(path)}  ${styled('dim', oneLine(title))}`,
  );
  const facts = [
    task.path,
    task.estimate && `estimate ${task.estimate}`,
    task.completed && `completed ${task.completed}`,
  ];
  return [
    `${taskText(task)}\n${styled('dim', oneLine(facts.filter(Boolean).join(', ')))}`,
    ...tasks('Part of', task.ancestors),
    ...tasks('Blocked by', task.blockers),
    ...tasks('Prefers to come after', task.prefersAfter),
    ...tasks('Blocks', task.blocks),
    ...tasks('Subtasks', task.subtasks),
    ...block('Pages', pages),
    task.body.replace(/^# .*\s*/, ''),
  ]
    .join('\n\n')
    .trim();
}

export function tasksText(result: Result<'taskList' | 'taskTree' | 'epicProgress'>): string {
  const lines = result.results.map(
    (task) => '  '.repeat('depth' in task ? Math.min(task.depth, 30) : 0) + taskText(task),
  );
  return (lines.join('\n') || 'There are none.') + rest(result);
}

export function boardText({ columns }: Result<'taskBoard'>): string {
  const blocks = columns.flatMap(({ status, total, tasks }) => {
    const more =
      total > tasks.length
        ? [`… ${total - tasks.length} more: \`task list --status ${status}\``]
        : [];
    return block(`${status} (${total})`, [...tasks.map((task) => taskText(task, false)), ...more]);
  });
  return blocks.join('\n\n') || 'There are no tasks.';
}

export function retroText({
  since,
  results,
  total,
  counts,
  lessons,
  decisions,
}: Result<'taskRetro'>): string {
  const lines = results.flatMap((task) => {
    const facts = [
      task.hours !== null && `took ${task.hours} h`,
      task.estimate && `estimate ${oneLine(task.estimate)}`,
      task.late && 'late',
    ].filter(Boolean);
    return [
      taskText(task) + (facts.length > 0 ? `  ${facts.join(', ')}` : ''),
      ...task.evidence.map((line) => `  - ${oneLine(line)}`),
    ];
  });
  const pages = (title: string, all: typeof lessons): string[] =>
    block(
      title,
      all.map(({ path, title: own }) => oneLine(`${path}: ${own}`)),
    );
  return [
    `${since ? `Since ${since}: ` : ''}${counts.done} done (${counts.late} late, ${counts.withoutEvidence} without evidence), ${counts.cancelled} cancelled, ${counts.stillOpen} still open.`,
    ...block('Finished', [
      ...lines,
      ...(total > results.length ? [`… ${total - results.length} more: raise --limit`] : []),
    ]),
    ...pages('Lessons', lessons),
    ...pages('Decisions', decisions),
  ].join('\n\n');
}
