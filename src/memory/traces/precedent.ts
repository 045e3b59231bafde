import { compareText, mapInBatches } from '../../collections.js';
import { dayOf } from '../../markdown/dates.js';
import { nameKey, spelling } from '../../markdown/words.js';
import { idOf } from '../../vault/layout.js';
import { hasTags, itemsIn, recordsOf, type Recorded } from '../../vault/records.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { similarPages } from '../similar.js';
import { stateOf, type InputState } from './pins.js';

export type Decision = Recorded<'decision'>;

export interface Precedent {
  id: string;
  path: string;
  title: string;
  decision: string;
  category: string | null;
  /** Null for a decision that was written without one. */
  outcome: string | null;
  actor: string | null;
  date: string | null;
  tags: string[];
  deviation: boolean;
  /** One of its inputs is. */
  stale: boolean;
  inputs: InputState[];
  score?: number;
}

/** The latest first, without those that are archived or broken. */
export async function decisionsOf(view: View): Promise<Decision[]> {
  const all = (await recordsOf(view, 'decision')).filter(
    ({ status, problem }) => status.toLowerCase() !== 'archived' && !problem,
  );
  return all.sort((a, b) => compareText(b.time || b.created, a.time || a.created));
}

export async function precedentOf(
  workspace: Workspace,
  view: View,
  record: Decision,
  diff = false,
): Promise<Precedent> {
  const { path } = record;
  const states = await Promise.all(
    itemsIn(record.pins).map((pin) => stateOf(workspace, view, path, pin, diff)),
  );
  const inputs = states.filter((state) => state !== undefined);
  return {
    id: idOf(path),
    path,
    title: record.title || idOf(path),
    decision: record.decision,
    category: record.category || null,
    outcome: spelling(record.outcome) || null,
    actor: record.actor || null,
    date: dayOf(record.created) ?? null,
    tags: itemsIn(record.tags),
    deviation: /^(true|yes)$/i.test(record.deviation),
    stale: inputs.some(({ stale }) => stale),
    inputs,
  };
}

export interface PrecedentRequest {
  text?: string;
  category?: string;
  tag?: string[];
  actor?: string;
  outcome?: string;
  limit?: number;
  diff?: boolean;
}

/** Without text, all that pass the filters, the latest first. */
export async function precedents(
  workspace: Workspace,
  view: View,
  request: PrecedentRequest,
): Promise<{ results: Precedent[]; total: number }> {
  const { text = '', tag = [], limit = 10 } = request;
  const is = (own: string, wanted = own): boolean => nameKey(own) === nameKey(wanted);
  const passing = (await decisionsOf(view)).filter(
    (one) =>
      is(one.category, request.category) &&
      is(one.actor, request.actor) &&
      is(one.outcome, request.outcome) &&
      hasTags(one, tag),
  );
  const byPath = new Map(passing.map((one) => [one.path, one]));
  const found: { path: string; score?: number }[] =
    text.trim() === '' || passing.length === 0
      ? passing
      : await similarPages(workspace, view, {
          text,
          among: (path) => byPath.has(path),
          limit: Math.max(limit, 50),
          wide: true,
        });
  const results = await mapInBatches(found.slice(0, limit), async ({ path, score }) => ({
    ...(await precedentOf(workspace, view, byPath.get(path) as Decision, request.diff)),
    ...(score !== undefined && { score }),
  }));
  return { results, total: found.length };
}
