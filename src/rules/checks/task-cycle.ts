import { cycleThrough } from '../../vault/task-cycles.js';
import { tasksOf } from '../../vault/tasks.js';
import { defineRule, type Files } from '../rule.js';

const RELATIONS = ['blocked_by', 'prefers_after', 'subtask_of', 'epic'];

function tasks(relations: Record<string, string>): Files {
  return Object.fromEntries(
    Object.entries(relations).map(([id, line]) => [
      `memory/tasks/${id}.md`,
      `---\ntype: task\n${line}\n---\n`,
    ]),
  );
}

export const taskCycle = defineRule({
  id: 'task-cycle',
  severity: 'error',
  summary: 'No task waits for itself, through blockers, preferences, subtasks or epics.',
  why: 'None of the tasks in a cycle could ever be started or finished.',
  async checkPage({ page, vault, report }) {
    const relation =
      page.type === 'task' || page.type === 'epic'
        ? RELATIONS.find((name) => page.text(name))
        : undefined;
    if (relation === undefined) return;
    const all = await tasksOf(vault);
    const task = all.byPath.get(page.path);
    const cycle = task && cycleThrough(all, task);
    if (cycle)
      report({
        at: page.positionOf(relation),
        message: `This is a cycle: ${cycle}. Remove one of these relations.`,
      });
  },
  examples: {
    valid: [
      {
        name: 'two tasks with one blocker',
        files: tasks({
          a: 'blocked_by: ["[[c]]"]',
          b: 'blocked_by: ["[[a]]", "[[c]]"]',
          c: 'status: todo',
        }),
      },
      {
        name: 'a subtask blocked by another',
        files: tasks({
          a: 'status: todo',
          b: 'subtask_of: "[[a]]"',
          c: 'subtask_of: "[[a]]"\nblocked_by: ["[[b]]"]',
        }),
      },
    ],
    invalid: [
      {
        name: 'two tasks that block each other',
        files: tasks({ a: 'blocked_by: ["[[b]]"]', b: 'blocked_by: ["[[a]]"]' }),
      },
      {
        name: 'a subtask blocked by its parent',
        files: tasks({ a: 'status: todo', b: 'subtask_of: "[[a]]"\nblocked_by: ["[[a]]"]' }),
      },
    ],
  },
});
