import { compareText } from '../../collections.js';
import { VaultError } from '../../errors.js';
import { dayOf, localDay, timeOf } from '../../markdown/dates.js';
import { idOf } from '../../vault/layout.js';
import { recordsOf } from '../../vault/records.js';
import { dayFrom } from '../../vault/selection.js';
import { isFinished, type Task, type Tasks } from '../../vault/tasks.js';
import type { View } from '../../vault/view.js';
import type { Named } from '../notes.js';
import { filterTasks, type TaskFilter } from './lookup.js';
import { evidenceOf } from './show.js';
import { summaryOf, type TaskSummary } from './summary.js';

export interface Retrospective {
  since: string | null;
  results: (TaskSummary & { evidence: string[]; hours: number | null; late: boolean })[];
  total: number;
  counts: Record<'done' | 'cancelled' | 'late' | 'withoutEvidence' | 'stillOpen', number>;
  /** Those that were recorded in the same time. */
  lessons: Named[];
  decisions: Named[];
}

/** By default the last two weeks, or all of an epic. */
export async function retrospective(
  view: View,
  tasks: Tasks,
  request: TaskFilter & { since?: string; limit?: number },
): Promise<Retrospective> {
  const { since: typed = request.epic === undefined ? '14d' : undefined, limit = 50 } = request;
  const since = typed === undefined ? '' : dayFrom(typed);
  if (since === undefined)
    throw new VaultError(
      'invalid_input',
      `"${typed ?? ''}" is not a day (2026-03-01) or an age (7d, 2w, 6m).`,
    );
  const all = filterTasks(tasks, request);
  const finished = all
    .filter((task) => isFinished(task) && lastDayOf(task) >= since)
    .sort((a, b) =>
      compareText(b.record.completed || lastDayOf(b), a.record.completed || lastDayOf(a)),
    );
  const done = finished.filter(({ status }) => status === 'done');
  const isLate = (task: Task): boolean =>
    task.status === 'done' && task.due !== null && lastDayOf(task) > task.due;
  const results = finished.slice(0, limit).map(async (task) => {
    const hours = (timeOf(task.record.completed) - timeOf(task.record.started)) / 3_600_000;
    return {
      ...summaryOf(task),
      evidence: await evidenceOf(view, task),
      hours: Number.isNaN(hours) ? null : Number(hours.toFixed(1)),
      late: isLate(task),
    };
  });
  const from = since || (all.flatMap(({ record }) => dayOf(record.created) ?? []).sort()[0] ?? '');
  const recorded = async (kind: 'lesson' | 'decision'): Promise<Named[]> =>
    (await recordsOf(view, kind))
      .filter(({ created, status }) => (dayOf(created) ?? '') >= from && status !== 'archived')
      .slice(0, limit)
      .map(({ path, title }) => ({ path, title: title || idOf(path) }));
  return {
    since: since || null,
    results: await Promise.all(results),
    total: finished.length,
    counts: {
      done: done.length,
      cancelled: finished.length - done.length,
      late: done.filter(isLate).length,
      withoutEvidence: done.filter(({ record }) => record.evidence === '').length,
      stillOpen: all.filter((task) => !isFinished(task)).length,
    },
    lessons: await recorded('lesson'),
    decisions: await recorded('decision'),
  };
}

/** A task that was finished by hand may have no `completed`. */
export function lastDayOf({ record }: Task): string {
  const completed = timeOf(record.completed);
  return Number.isNaN(completed)
    ? (dayOf(record.updated) ?? dayOf(record.created) ?? '')
    : localDay(new Date(completed));
}
