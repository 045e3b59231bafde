// 5,000 tasks in 50 epics, a third of them blocked and a fifth done, and 200 decisions with inputs.
import { execFileSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { localDay } from '../src/markdown/dates.js';
import { pagePath, wordOfRank } from './pages.js';

const TASKS = 5000;
const taskPath = (at: number) => `memory/tasks/task-${at}.md`;

export function writeTasks(root: string): void {
  const write = (path: string, type: string, lines: (string | false)[], body: string) => {
    const dates = `created: ${localDay()}\nupdated: ${localDay()}`;
    const head = `title: "${type} ${wordOfRank(path.length * 97)} ${path.replace(/\D/g, '')}"\ntype: ${type}\n${dates}\ntags:\n  - type/${type}`;
    writeFileSync(
      join(root, path),
      `---\n${[head, ...lines.filter(Boolean)].join('\n')}\n---\n\n${body}\n`,
    );
  };
  for (let at = 0; at < 50; at++)
    write(`memory/tasks/epic-${at}.md`, 'epic', ['status: todo'], 'A goal.');
  for (let at = 0; at < TASKS; at++) {
    const lines = [
      `status: ${at % 5 === 0 ? 'done' : 'todo'}`,
      `priority: ${['critical', 'high', 'medium', 'low'][at % 4]}`,
      at % 7 === 0 && `due: 2031-0${1 + (at % 9)}-15`,
      `epic: "[[memory/tasks/epic-${at % 50}.md]]"`,
      at % 3 === 1 && `blocked_by:\n  - "[[${taskPath(at - 1)}]]"`,
    ];
    write(
      taskPath(at),
      'task',
      lines,
      `## Acceptance\n\n- [ ] ${wordOfRank(at)}${at % 5 === 0 ? '\n\n## Evidence\n\n- It works.' : ''}`,
    );
  }
  const inputs = Array.from({ length: 200 }, (_, at) => pagePath(at + 100));
  const ids = execFileSync('git', ['hash-object', ...inputs], {
    cwd: root,
    encoding: 'utf8',
  }).split('\n');
  inputs.forEach((input, at) => {
    const lines = [
      'status: active',
      'outcome: pending',
      `pins:\n  - "[[${input}]] input @ ${ids[at]}"`,
    ];
    write(
      `memory/decisions/decision-${at}.md`,
      'decision',
      lines,
      '## Context\n\n## Decision\n\nThis.\n\n## Consequences',
    );
  });
}

let changes = 0;

/** So that no run finds the vault as the last one left it. */
export function changeTask(root: string): void {
  appendFileSync(join(root, taskPath(changes % 3)), `\nNote ${changes++}.\n`);
}
