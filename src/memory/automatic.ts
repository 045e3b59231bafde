// Checkpoints that an agent's hooks save, and whether the agent has recorded anything itself.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listCommits } from '../git/history.js';
import { timeOf } from '../markdown/dates.js';
import { literal } from '../markdown/escape.js';
import { plural } from '../markdown/words.js';
import type { Draft } from '../store/draft.js';
import { Naming } from '../store/naming.js';
import { transact } from '../store/transaction.js';
import { statOf } from '../vault/disk.js';
import { inWikiOrMemory } from '../vault/layout.js';
import { recordsOf } from '../vault/records.js';
import type { View } from '../vault/view.js';
import type { Origin } from '../vault/reference.js';
import type { Workspace } from '../vault/workspace.js';
import { HANDOFFS, hasNews, lastHandoff, planCheckpoint } from './handoff.js';

const AUTOMATIC = 'Saved automatically';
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
  // A commit on no branch would be lost with the next checkout.
  const onBranch = readFileSync(
    join(workspace.repository.location.gitDirectory, 'HEAD'),
    'utf8',
  ).startsWith('ref:');
  const commit =
    onBranch && (workspace.member !== undefined || filesIn(workspace) <= MOST_FILES_TO_WAIT_FOR);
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
      const byHand = last && !last.automatic;
      const done =
        byHand && last.actor === actor && timeOf(last.time) >= work.time ? [] : doneIn(work);
      if (done.length === 0 && !(await hasNews(context))) return { result: {} };
      const step = await planCheckpoint(
        context,
        { summary: `${AUTOMATIC} ${work.occasion}.`, done },
        true,
      );
      const apply = (draft: Draft): Promise<void> => step.apply(draft);
      return { result: {}, proposal: { operation: 'checkpoint', description: AUTOMATIC, apply } };
    });
  // In the middle of a merge, or past somebody's failing hook, the page is still worth having.
  const { files } = await save(commit).catch((error: unknown) => {
    if (!commit || workspace.member) throw error;
    return save(false);
  });
  return { uncommitted: onBranch && !commit && files.length > 0 };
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
    const include = (await automaticIn(work)).filter((path) => !committed.files.has(path));
    const proposal = {
      operation: 'checkpoint',
      description: AUTOMATIC,
      include,
      apply: () => undefined,
    };
    return { result: {}, proposal: include.length > 0 ? proposal : undefined };
  });
}

/** Zero if nothing was. Claiming a task, asking a question or upkeep is no record, and nor is another agent's. */
export async function lastRecorded(
  workspace: Workspace,
  { base, time, actor }: { base?: string; time: number; actor?: string },
): Promise<number> {
  if (!workspace.repository) return 0;
  const { repository, root } = workspace;
  const range =
    base && /^\w+$/.test(base) ? `${base}..HEAD` : `--since=@${Math.floor(time / 1000)}`;
  const folders = ['wiki', 'memory'].map((name) => repository.location.prefix + name);
  const [commits, view] = await Promise.all([
    listCommits(repository, ['-200', range, '--', ...folders]).catch(() => []),
    workspace.view(),
  ]);
  const routine = new RegExp(
    `^\\[(query|lint|status|index|sync|init)\\]|^\\[task\\] (Claim|Renew|Release)|${AUTOMATIC}$`,
  );
  // A command that the agent runs without naming itself goes by git's user.
  const own = commits.filter(
    ({ subject, author, trailers }) =>
      !routine.test(subject) &&
      trailers.every(([name, value]) => name !== 'actor' || value === actor || value === author),
  );
  const automatic = await automaticIn(view);
  const edited = [...view.files.updates.keys()].filter(
    (path) => inWikiOrMemory(path) && !automatic.includes(path) && !workspace.member,
  );
  return Math.max(
    0,
    ...own.map(({ authored }) => Date.parse(authored) + 1000),
    ...edited.map((path) => statOf(join(root, path))?.mtimeMs ?? 0),
  );
}

async function automaticIn(view: View): Promise<string[]> {
  const some = view.files.below(HANDOFFS).length > 0 ? await recordsOf(view, 'handoff') : [];
  return some.filter(({ automatic }) => automatic === 'true').map(({ path }) => path);
}
