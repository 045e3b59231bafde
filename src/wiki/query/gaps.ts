import { compareText, groupBy } from '../../collections.js';
import { splitLines } from '../../markdown/position.js';
import { queryTerms } from '../../search/tokenizer.js';
import { pendingReads, type Read } from '../../store/reads.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';

export interface Gap {
  text: string;
  count: number;
  /** When it was last asked. */
  last: string;
}

/** Questions that found nothing, in any clone. One that has been answered since is no gap. */
export async function gaps(workspace: Workspace, view: View): Promise<Gap[]> {
  workspace.requireVault();
  const logs = view.files
    .below('memory/logs/')
    .filter((path) => /^memory\/logs\/reads-.*\.jsonl$/.test(path));
  const committed = (await Promise.all(logs.map((path) => view.text(path)))).flatMap(splitLines);
  const pending = workspace.repository ? pendingReads(workspace).map(({ line }) => line) : [];
  const reads = [...committed, ...pending]
    .flatMap(readOf)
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
          last: last.time,
        }
      : [];
  });
  return found.sort((a, b) => b.count - a.count || compareText(b.last, a.last));
}

function unanswered({ results, guessed }: Read): boolean {
  return results.length === 0 || guessed === true;
}

/** A line that somebody damaged by hand is passed over. */
function readOf(line: string): Read[] {
  try {
    const read = JSON.parse(line) as Partial<Read>;
    return read.operation === 'query' &&
      typeof read.text === 'string' &&
      Array.isArray(read.results)
      ? [read as Read]
      : [];
  } catch {
    return [];
  }
}
