import { itemsOf, sectionText } from '../../markdown/section-text.js';
import { shorten } from '../../markdown/words.js';
import { bodyIn } from '../../vault/page.js';
import { entryOf } from '../../vault/snapshot.js';
import { reachable, type Task, type Tasks } from '../../vault/tasks.js';
import type { View } from '../../vault/view.js';
import { criteriaIn } from './acceptance.js';
import { inTurn, openBlockers } from './queue.js';
import { progressOf, summaryOf, type Progress, type TaskSummary } from './summary.js';

const MOST_LISTED = 50;
const LONGEST_BODY = 20_000;

export interface ShownTask extends TaskSummary {
  hash: string;
  /** From its parent outwards. */
  ancestors: TaskSummary[];
  subtasks: TaskSummary[];
  /** Its own, finished or not, and the open ones of its ancestors. */
  blockers: TaskSummary[];
  blocks: TaskSummary[];
  prefersAfter: TaskSummary[];
  /** The other pages that it links to, or that link to it. */
  pages: { path: string; title: string; direction: 'out' | 'in' }[];
  acceptance: { text: string; checked: boolean }[];
  evidence: string[];
  progress?: Progress;
  body: string;
}

export async function showTask(view: View, tasks: Tasks, task: Task): Promise<ShownTask> {
  const { path } = task;
  const [page, text] = [await view.page(path), await view.text(path)];
  const outgoing = (await view.links.from(path)).flatMap((link) => link.path ?? []);
  const linked = [...new Set([...outgoing, ...(await view.links.to(path)).keys()])];
  const related = [...task.parents, ...task.children, ...task.blockedBy, ...task.prefersAfter];
  const blocks = tasks.all.filter(({ blockedBy }) => blockedBy.includes(task));
  const listed = new Set([task, ...related, ...blocks].map((one) => one.path));
  const pages = linked
    .filter((one) => !listed.has(one))
    .slice(0, MOST_LISTED)
    .map(async (one) => ({
      path: one,
      title: view.isPage(one) ? (await view.page(one)).title : one,
      direction: outgoing.includes(one) ? ('out' as const) : ('in' as const),
    }));
  const some = (all: readonly Task[]): TaskSummary[] => all.slice(0, MOST_LISTED).map(summaryOf);
  const body = bodyIn(text, page.frontmatter).trim();
  return {
    ...summaryOf(task),
    hash: entryOf(view, path).id,
    ancestors: some(reachable(task, 'parents')),
    subtasks: some(inTurn(task.children)),
    blockers: some([...new Set([...task.blockedBy, ...openBlockers(task)])]),
    blocks: some(blocks),
    prefersAfter: some(task.prefersAfter),
    pages: await Promise.all(pages),
    acceptance: criteriaIn(text).map(({ text: own, checked }) => ({ text: own, checked })),
    evidence: await evidenceOf(view, task),
    ...(task.children.length > 0 && { progress: progressOf(task) }),
    body: shorten(body, LONGEST_BODY),
  };
}

export async function evidenceOf(view: View, { path }: Task): Promise<string[]> {
  const section = sectionText(await view.text(path), 'Evidence');
  const items = itemsOf(section);
  const all = [
    ...(await view.page(path)).list('evidence'),
    ...(items.length > 0 || !section ? items : [section]),
  ];
  return all.slice(-MOST_LISTED).map((item) => shorten(item, 500));
}
