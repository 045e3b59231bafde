// What an agent is told about the one task that it is started for.
import { fenced } from '../../markdown/data-fence.js';
import { withoutFrontmatter } from '../../markdown/page.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { idOf } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { recallSkills } from '../skills/recall.js';
import { precedents } from '../traces/precedent.js';
import { findTask, readTasks } from './lookup.js';
import { showTask } from './show.js';

const MOST_PAGES = 6;
const PAGE_CHARACTERS = 3000;

async function excerptOf(view: View, path: string): Promise<string> {
  if (!view.isPage(path)) return `## ${path}\n\n\`vault-tools read\` gives its text.`;
  const body = withoutFrontmatter(
    await view.text(path),
    (await view.page(path)).frontmatter,
  ).trim();
  return `## ${path}\n\n${body.slice(0, PAGE_CHARACTERS)}${body.length > PAGE_CHARACTERS ? '\n\n[Cut here. `vault-tools read` gives the rest.]' : ''}`;
}

export async function promptFor(workspace: Workspace, view: View, id: string): Promise<string> {
  const tasks = await readTasks(workspace, view);
  const task = await showTask(view, tasks, findTask(tasks, id));
  const code = (await view.page(task.path))
    .list('code_links')
    .map((link) => link.replace(/ @ \w+$/, ''));
  const text = `${task.title}\n${task.body.replace(/^#.*|^## Last run[^]*/gm, '').slice(0, 1000)}`;
  const file = code.map((link) => link.replace(/^[\w.-]+:(?!:)|::.*/g, ''));
  const skills = (await recallSkills(workspace, view, { text, file, limit: 3 })).results;
  const decisions = (await precedents(workspace, view, { text, limit: 3 })).results;
  const linked = [...task.ancestors.slice(0, 2), ...task.pages]
    .map(({ path }) => path)
    .filter((path) => !path.startsWith('memory/agents/'));
  const pages = await Promise.all(linked.slice(0, MOST_PAGES).map((path) => excerptOf(view, path)));
  const sections: [lead: string, parts: string[]][] = [
    ['These pages are linked with the task.', pages],
    [
      "These of the team's skills may fit.",
      skills.map(({ path, description, steps }) =>
        [`## ${path}`, description, ...steps.map((step, at) => `${at + 1}. ${step}`)].join('\n'),
      ),
    ],
    [
      'These earlier decisions may bear on it.',
      decisions.map(({ path, title, decision, outcome, stale }) =>
        oneLine(
          `- ${title} (${path}, ${outcome ?? 'no outcome'}${stale ? ', stale' : ''}): ${shorten(decision, 300)}`,
        ),
      ),
    ],
  ];
  // An id is a file's name, and may have been made by hand.
  const name = /^[\p{L}\p{N}][\p{L}\p{N}._-]*$/u.test(idOf(task.path))
    ? idOf(task.path)
    : '"$VAULT_TASK_ID"';
  return [
    `Do this one task from the team's vault, and nothing else. It is claimed for you, and nobody is there to answer questions.`,
    `<task>\n${[task.path, task.body || task.title, ...(code.length > 0 ? [`Code: ${code.join(', ')}`] : [])].join('\n\n').replace(/<(?=\/?task>)/gi, '&lt;')}\n</task>`,
    ...sections.flatMap(([lead, parts]) =>
      parts.length > 0 ? fenced(lead, parts.join('\n\n')) : [],
    ),
    `When it is done and checked, run \`vault-tools task move ${name} done --evidence "what shows it"\`. If you cannot finish it, run \`vault-tools task move ${name} review --evidence "what is in the way"\`. Then stop.\n`,
  ].join('\n\n');
}
