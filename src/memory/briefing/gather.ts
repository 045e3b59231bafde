import { mapInBatches } from '../../collections.js';
import { localDay } from '../../markdown/dates.js';
import { spelling } from '../../markdown/words.js';
import { statedActor } from '../../vault/actor.js';
import { isFinished } from '../../vault/tasks.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { lastHandoff, type Handoff } from '../handoff.js';
import { identityFor, type Identity } from '../identity.js';
import { readTasks } from '../tasks/lookup.js';
import { claimOn, inTurn, readyAmong } from '../tasks/queue.js';
import { summaryOf, type TaskSummary } from '../tasks/summary.js';
import { decisionsOf, precedentOf, type Precedent } from '../traces/precedent.js';
import { confidenceIn, type Confidence } from './confidence.js';
import { healthOf, type Health } from './health.js';

const MOST_LISTED = 5;
/** The inputs of only this many decisions are checked: the latest that have any. */
const MOST_CHECKED = 100;

export interface Question {
  text: string;
  count: number;
}

type Listed = 'claimed' | 'ready' | 'decisions' | 'awaiting' | 'stale' | 'questions';

export interface Situation {
  identity: Identity[];
  handoff: Handoff | null;
  /** Claimed or in progress, the actor's own first. */
  claimed: TaskSummary[];
  ready: TaskSummary[];
  decisions: Precedent[];
  awaiting: Precedent[];
  stale: Precedent[];
  questions: Question[];
  /** How long each of those lists is in full. */
  totals: Record<Listed, number>;
  health: Health;
  confidence: Confidence;
}

export async function situationIn(
  workspace: Workspace,
  view: View,
  who: { actor?: string; person?: string },
  questions: readonly Question[],
): Promise<Situation> {
  const day = localDay();
  const tasks = await readTasks(workspace, view);
  const { all } = tasks;
  const actor = statedActor(who.actor);
  const underWay = all.filter(
    (task) =>
      !isFinished(task) &&
      (claimOn(task) ?? (task.status === 'in_progress' && task.children.length === 0)),
  );
  const claimed = inTurn(underWay).sort(
    (a, b) => Number(b.record.claimed_by === actor) - Number(a.record.claimed_by === actor),
  );
  const ready = readyAmong(all, MOST_LISTED);

  const decisions = (await decisionsOf(view)).filter(
    ({ outcome }) => spelling(outcome) !== 'superseded',
  );
  const awaiting = decisions.filter(({ outcome }) => spelling(outcome) === 'pending').reverse();
  const described = (some: typeof decisions): Promise<Precedent[]> =>
    mapInBatches(some, (one) => precedentOf(workspace, view, one));
  const stale = (
    await described(decisions.filter(({ pins }) => pins).slice(0, MOST_CHECKED))
  ).filter((one) => one.stale);

  const [handoff, health] = [await lastHandoff(view), await healthOf(view, day)];
  const some = <T>(list: readonly T[]): T[] => list.slice(0, MOST_LISTED);
  const lengths = Object.entries({ claimed, decisions, awaiting, stale, questions }).map(
    ([name, list]) => [name, list.length],
  );
  return {
    identity: await identityFor(workspace, view, who),
    handoff: handoff ?? null,
    claimed: some(claimed).map(summaryOf),
    ready: ready.first.map(summaryOf),
    decisions: await described(some(decisions)),
    awaiting: await described(some(awaiting)),
    stale: some(stale),
    questions: some(questions).map(({ text, count }) => ({ text: text.slice(0, 200), count })),
    totals: { ...Object.fromEntries(lengths), ready: ready.total } as Situation['totals'],
    health,
    confidence: confidenceIn({ day, tasks, handoff, staleDecisions: stale, health }),
  };
}
