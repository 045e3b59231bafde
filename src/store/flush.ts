// The journal rides along with the next commit, so that reading never dirties the work tree.
import { splitLines } from '../markdown/position.js';
import type { Workspace } from '../vault/workspace.js';
import { chained, JOURNAL_TRAILER, linkOf, START } from './chain.js';
import { appendToLog } from './log.js';
import { ownLogPath, pendingReads, READS } from './reads.js';
import type { Drafts } from './versions.js';

/** Questions go at once, because `gaps` in other clones wants them. The rest waits, to keep commits small. */
const MOST_WAITING = 50;
const LONGEST_WAIT = 86_400_000;
const TAIL_BYTES = 20_000;

export interface Flushed {
  names: string[];
  /** Says where the chain ends, so that cutting the file short shows. */
  trailer?: string;
}

/** `user` is the actor of the entries that name none. */
export async function flushJournal(
  workspace: Workspace,
  drafts: Drafts,
  user: string,
): Promise<Flushed> {
  const pending = pendingReads(workspace);
  const due =
    pending.length >= MOST_WAITING ||
    pending.some(
      ({ entry }) => entry.text !== undefined || Date.now() - Date.parse(entry.time) > LONGEST_WAIT,
    );
  if (!due) return { names: [] };
  const path = ownLogPath(workspace, READS, drafts.work.day);
  const { committed } = drafts;
  const tail = committed.has(path)
    ? (await committed.read(path)).subarray(-TAIL_BYTES).toString()
    : '';
  const start = splitLines(tail).map(linkOf).findLast(Boolean) ?? START;
  const entries = pending.map(({ entry: { time, operation, actor = user, ...rest } }) => ({
    time,
    operation,
    actor,
    ...rest,
  }));
  const { lines, end } = chained(entries, start);
  for (const draft of new Set(Object.values(drafts))) await appendToLog(draft, path, lines);
  const trailer = `${JOURNAL_TRAILER}: ${path} ${end.n} ${end.hash}`;
  return { names: pending.map(({ name }) => name), trailer };
}
