// Checkpoints that an agent's hooks save, and whether the agent has recorded anything itself.
import { join } from 'node:path';
import { subjectsSince } from '../git/recent.js';
import { literal } from '../markdown/escape.js';
import { plural } from '../markdown/words.js';
import type { Draft } from '../store/draft.js';
import { Naming } from '../store/naming.js';
import { transact } from '../store/transaction.js';
import { statOf } from '../vault/disk.js';
import { inWikiOrMemory } from '../vault/layout.js';
import type { Origin } from '../vault/reference.js';
import type { Workspace } from '../vault/workspace.js';
import { HANDOFFS, hasNews, lastHandoff, planCheckpoint } from './handoff.js';
import { timeOf } from './times.js';

const AUTOMATIC = 'Saved automatically';
const EARLIER = 'The last summary was:';
const MOST_LISTED = 20;
/** With more files than this, a commit takes longer than a hook should. */
const MOST_FILES_TO_WAIT_FOR = 2000;

export interface SessionWork {
  occasion: string;
  files: string[];
  commits: string[];
  time: number;
  actor?: string;
}

/** It gets no log entry: there is one for every session, and git has the record. */
export async function saveCheckpoint(
  workspace: Workspace,
  origin: Origin,
  work: SessionWork,
): Promise<{ uncommitted: boolean }> {
  if (!workspace.repository || workspace.readOnly) return { uncommitted: false };
  const commit = filesIn(workspace) <= MOST_FILES_TO_WAIT_FOR;
  const save = (committing: boolean): ReturnType<typeof transact<object>> =>
    transact(workspace, { actor: work.actor, commit: committing }, async (planning) => {
      const { work: view, actor, day } = planning;
      const context = {
        view,
        workspace,
        origin,
        actor,
        day,
        naming: new Naming(origin.root, planning),
      };
      const last = await lastHandoff(view);
      const byHand = last && !last.summary.startsWith(AUTOMATIC);
      const done =
        byHand && last.actor === actor && timeOf(last.time) >= work.time ? [] : doneIn(work);
      if (done.length === 0 && !(await hasNews(context))) return { result: {} };
      // The briefing shows only the last handoff, and must not lose what an agent took care to say.
      const earlier = byHand ? last.summary : last?.summary.split(` ${EARLIER} `)[1];
      const summary = `${AUTOMATIC} ${work.occasion}.${earlier ? ` ${EARLIER} ${earlier}` : ''}`;
      const step = await planCheckpoint(context, { summary, done });
      const apply = (draft: Draft): Promise<void> => step.apply(draft);
      return { result: {}, proposal: { operation: 'checkpoint', description: AUTOMATIC, apply } };
    });
  // In the middle of a merge, or past somebody's failing hook, the page is still worth having.
  const { files } = await save(commit).catch((error: unknown) => {
    if (!commit) throw error;
    return save(false);
  });
  return { uncommitted: !commit && files.length > 0 };
}

/** Roughly, from the size of git's index. */
function filesIn(workspace: Workspace): number {
  return (statOf(workspace.requireRepository().location.indexFile)?.size ?? 0) / 100;
}

function doneIn({ files, commits }: SessionWork): string[] {
  const more = files.length - MOST_LISTED;
  const edited = `Edited ${files.slice(0, MOST_LISTED).map(literal).join(', ')}${more > 0 ? ` and ${plural(more, 'more file')}` : ''}`;
  return [
    ...(files.length > 0 ? [edited] : []),
    ...commits.slice(-MOST_LISTED).map((one) => `Commit ${literal(one)}`),
  ];
}

export async function commitCheckpoints(
  workspace: Workspace,
  { actor }: { actor?: string },
): Promise<void> {
  await transact(workspace, { actor }, async ({ work, committed }) => {
    const include: string[] = [];
    for (const path of work.files.below(HANDOFFS))
      if (!committed.files.has(path) && (await work.text(path)).includes(`\n${AUTOMATIC} `))
        include.push(path);
    const proposal = {
      operation: 'checkpoint',
      description: AUTOMATIC,
      include,
      apply: () => undefined,
    };
    return { result: {}, proposal: include.length > 0 ? proposal : undefined };
  });
}

/** Claiming a task, asking a question or upkeep is no record of the work. */
export async function recordedSince(
  workspace: Workspace,
  { base = '', time }: { base?: string; time: number },
): Promise<boolean> {
  const [subjects, view] = await Promise.all([
    subjectsSince(workspace.root, base, ['wiki', 'memory']),
    workspace.view(),
  ]);
  const routine = new RegExp(
    `^\\[(query|lint|status|index|sync|init)\\]|^\\[task\\] (Claim|Renew|Release)|${AUTOMATIC}$`,
  );
  const edited = [...view.files.updates.keys()].filter(
    (path) => inWikiOrMemory(path) && (statOf(join(workspace.root, path))?.mtimeMs ?? 0) > time,
  );
  for (const path of edited)
    if (!path.startsWith(HANDOFFS) || !(await view.text(path)).includes(`\n${AUTOMATIC} `))
      return true;
  return subjects.some((subject) => !routine.test(subject));
}
