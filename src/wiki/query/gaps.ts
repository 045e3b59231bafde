import { compareText, groupBy } from '../../collections.js';
import { jsonLines } from '../../markdown/json-lines.js';
import { queryTerms } from '../../search/tokenizer.js';
import { ERASED } from '../../store/chain.js';
import { pendingReads, READS, type Entry } from '../../store/reads.js';
import { ownLogsOf } from '../../vault/receipts.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';

type Read = Entry & { text: string; results: string[] };

export interface Gap {
  text: string;
  count: number;
  /** When it was last asked. */
  time: string;
}

/** Questions that found nothing, in any clone. One that has been answered since is no gap. */
export async function gaps(workspace: Workspace, view: View): Promise<Gap[]> {
  workspace.requireVault();
  const committed = await Promise.all(
    ownLogsOf(view, READS).map(async (path) => jsonLines<Entry>(await view.exactText(path))),
  );
  const pending =
    workspace.repository && !view.screen?.rights?.restricted
      ? pendingReads(workspace).map(({ entry }) => entry)
      : [];
  const reads = [...committed.flat(), ...pending]
    .filter(isQuestion)
    .filter(({ narrowed }) => !narrowed)
    .sort((a, b) => compareText(a.time, b.time));
  const found = [
    ...groupBy(reads, ({ text }) => queryTerms(text).sort().join(' ')).values(),
  ].flatMap((asked) => {
    const last = asked.at(-1);
    return last && unanswered(last)
      ? {
          text: last.text,
          count: asked.filter(unanswered).length,
          time: last.time,
        }
      : [];
  });
  return found.sort((a, b) => b.count - a.count || compareText(b.time, a.time));
}

function unanswered({ results, guessed }: Read): boolean {
  return results.length === 0 || guessed === true;
}

function isQuestion(entry: Partial<Entry>): entry is Read {
  return (
    entry.operation === 'query' &&
    typeof entry.text === 'string' &&
    entry.text !== ERASED &&
    Array.isArray(entry.results)
  );
}
