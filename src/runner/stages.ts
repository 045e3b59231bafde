// Which stage takes which task when. Each stage does one task at a time, and stages run side by side.
import type { Queued } from '../memory/tasks/schedule.js';
import { schedule } from '../operations/running.js';
import type { Stage } from './pipeline.js';
import type { Queue } from './queue.js';

export interface Lane extends Stage {
  queue: Queue;
  /** `unfinished`: it has open tasks that this run cannot do. `skipped`: it waits for such a stage. */
  status: 'skipped' | 'unfinished' | 'completed';
  open: string[];
}

/** Never rejects. False stops the run from taking more. */
export type Take = (lane: Lane, task: Queued) => Promise<boolean>;

/** With `pretend`, what was taken counts as done, although its page does not say so. */
export async function runStages(
  lanes: readonly Lane[],
  take: Take,
  {
    limit = Infinity,
    pretend = false,
    signal,
  }: { limit?: number; pretend?: boolean; signal: AbortSignal },
): Promise<string[]> {
  const taken: { lane: Lane; id: string }[] = [];
  const busy = new Map<Lane, { id: string; ended: Promise<void> }>();
  const notices = new Set<string>();
  const state = { going: true, endings: 0 };
  const nameIn = (lane: Lane, other: Lane, id: string): string =>
    other.queue === lane.queue ? id : `${other.queue.workspace.name}:${id}`;
  const mayTake = (): boolean => state.going && !signal.aborted && taken.length < limit;

  const look = async (lane: Lane): Promise<void> => {
    // A task that is done but not yet checked must not let the next one start.
    const unsettled = Array.from(busy, ([other, { id }]) => nameIn(lane, other, id));
    const names = taken.map((one) => nameIn(lane, one.lane, one.id));
    const found = await lane.queue.ask(schedule, {
      epic: lane.epic,
      tag: lane.tag,
      done: pretend ? names : [],
      todo: lane.queue.supposedBack,
      most: taken.length + 20,
    });
    for (const notice of found.notices ?? []) notices.add(notice);
    lane.open = found.open;
    lane.status = found.open.length > 0 ? 'unfinished' : 'completed';
    const next = found.ready.find(
      ({ id, after }) => !names.includes(id) && !after.some((one) => unsettled.includes(one)),
    );
    if (!next || !mayTake()) return;
    taken.push({ lane, id: next.id });
    const ended = take(lane, next).then((goOn) => {
      state.going &&= goOn;
      state.endings++;
      busy.delete(lane);
    });
    busy.set(lane, { id: next.id, ended });
    if (pretend) await ended;
  };

  try {
    for (let seen = -1; seen !== state.endings || busy.size > 0;) {
      if (seen === state.endings)
        await Promise.race(Array.from(busy.values(), ({ ended }) => ended));
      seen = state.endings;
      for (const lane of lanes)
        if (
          !busy.has(lane) &&
          lane.after.every((name) =>
            lanes.some(
              (other) => other.name === name && other.status === 'completed' && !busy.has(other),
            ),
          )
        )
          await look(lane);
    }
  } finally {
    await Promise.all(Array.from(busy.values(), ({ ended }) => ended));
  }
  return [...notices];
}
