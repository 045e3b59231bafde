import { compareText, groupBy } from '../../collections.js';
import { fold } from '../../markdown/words.js';
import type { Workspace } from '../../vault/workspace.js';
import { journalEntries, within, type Period } from './timeline.js';

export interface Usage {
  actor: string;
  calls: number;
  /** Refusals count too. */
  failures: number;
  writes: number;
  /** The writes whose work was done already, and their share of all writes. */
  duplicates: number;
  duplicateShare: number;
  /** In milliseconds, without the time that Node takes to start. */
  latency: { median: number; p95: number };
}

export async function usage(
  workspace: Workspace,
  request: Period & { actor?: string },
): Promise<Usage[]> {
  const entries = (await journalEntries(workspace))
    .filter(within(request))
    .filter(({ actor }) => fold(request.actor ?? actor) === fold(actor));
  const all = Array.from(
    groupBy(entries, ({ actor }) => actor),
    ([actor, own]): Usage => {
      const times = own
        .flatMap(({ ms }) => (typeof ms === 'number' ? ms : []))
        .sort((a, b) => a - b);
      const percentile = (share: number): number => times[Math.ceil(times.length * share) - 1] ?? 0;
      const writes = own.filter(({ write }) => write).length;
      const duplicates = own.filter(({ duplicate }) => duplicate).length;
      return {
        actor,
        calls: own.length,
        failures: own.filter(({ status = 'ok' }) => status !== 'ok').length,
        writes,
        duplicates,
        duplicateShare: Number((duplicates / (writes || 1)).toFixed(3)),
        latency: { median: percentile(0.5), p95: percentile(0.95) },
      };
    },
  );
  return all.sort((a, b) => b.calls - a.calls || compareText(a.actor, b.actor));
}
