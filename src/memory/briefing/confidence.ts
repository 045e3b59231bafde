// How far whoever comes next can rely on what was left for them. docs/memory.md lists the points.
import { daysBetween, timeOf } from '../../markdown/dates.js';
import { plural } from '../../markdown/words.js';
import { idOf } from '../../vault/layout.js';
import type { Tasks } from '../../vault/tasks.js';
import type { Handoff } from '../handoff.js';
import { claimOn } from '../tasks/queue.js';
import { lastDayOf } from '../tasks/retro.js';
import type { Health } from './health.js';

const RECENT_DAYS = 30;
const OLD_HANDOFF_DAYS = 7;

export interface Confidence {
  score: number;
  reasons: { reason: string; points: number }[];
}

export interface Evidence {
  day: string;
  tasks: Tasks;
  handoff: Handoff | undefined;
  staleDecisions: readonly { path: string }[];
  health: Health;
}

export function confidenceIn({
  day,
  tasks,
  handoff,
  staleDecisions,
  health,
}: Evidence): Confidence {
  const reasons: Confidence['reasons'] = [];
  const count = (
    pages: readonly { path: string }[],
    noun: string,
    fault: string,
    each: number,
    most: number,
  ): void => {
    const ids = [...new Set(pages.map(({ path }) => idOf(path)))];
    const reason = `${plural(ids.length, noun)} ${fault}: ${ids.slice(0, 3).join(', ')}${ids.length > 3 ? ', …' : ''}`;
    if (ids.length > 0) reasons.push({ reason, points: Math.min(most, ids.length * each) });
  };
  const age = Math.floor((Date.now() - timeOf(handoff?.time ?? '')) / 86_400_000);
  if (!handoff) reasons.push({ reason: 'no handoff was written', points: 15 });
  else if (age > OLD_HANDOFF_DAYS)
    reasons.push({ reason: `the last handoff is ${age} days old`, points: 10 });
  const { all } = tasks;
  const unproven = all.filter(
    (task) =>
      task.status === 'done' &&
      task.record.evidence === '' &&
      !(daysBetween(lastDayOf(task), day) > RECENT_DAYS),
  );
  count(unproven, 'task', 'done without evidence', 5, 20);
  count(
    all.filter((task) => claimOn(task)?.expired),
    'expired claim',
    'left',
    10,
    25,
  );
  count(tasks.problems, 'task file', 'to mend', 5, 10);
  count(staleDecisions, 'decision', 'gone stale', 5, 15);
  if (health.stale > 0)
    reasons.push({
      reason: `${plural(health.stale, 'stale page')} of ${health.wiki}`,
      points: Math.ceil((15 * health.stale) / health.wiki),
    });
  reasons.sort((a, b) => b.points - a.points);
  return { score: 100 - reasons.reduce((sum, { points }) => sum + points, 0), reasons };
}
