import { withoutSecrets } from '../markdown/hazards/secrets.js';
import { jsonLine } from '../markdown/json-lines.js';
// The journal rides along with the next commit, so that reading never dirties the work tree.
import { splitLines } from '../markdown/position.js';
import type { Workspace } from '../vault/workspace.js';
import { chained, JOURNAL_TRAILER, linkOf, START } from './chain.js';
import type { Draft } from './draft.js';
import { appendToLog } from './log.js';
import { ownLogPath } from './own-log.js';
import { pendingReads, READS } from './reads.js';
import type { Drafts } from './versions.js';

/** Questions go at once, because `gaps` in other clones wants them. The rest waits, to keep commits small. */
const MOST_WAITING = 50;
const LONGEST_WAIT = 86_400_000;
/** Every commit rewrites the file, so a busy server moves on to another. */
const FULL_BYTES = 128 * 1024;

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
  const { path, tail } = await openPart(workspace, drafts.committed);
  const start = splitLines(tail).map(linkOf).findLast(Boolean) ?? START;
  const entries = pending.map(({ entry: { time, operation, actor = user, ...rest } }) => ({
    time,
    operation,
    actor,
    ...rest,
  }));
  // Whatever an entry holds, it must not get somebody's write refused.
  const masked = (jsonLine(await withoutSecrets(JSON.stringify(entries))) ??
    entries) as typeof entries;
  const { lines, end } = chained(masked, start);
  for (const draft of new Set(Object.values(drafts))) await appendToLog(draft, path, lines);
  const trailer = `${JOURNAL_TRAILER}: ${path} ${end.n} ${end.hash}`;
  return { names: pending.map(({ name }) => name), trailer };
}

async function openPart(
  workspace: Workspace,
  draft: Draft,
): Promise<{ path: string; tail: string }> {
  const first = ownLogPath(workspace, READS, draft.day);
  const pathOf = (part: number): string =>
    part === 1 ? first : first.replace('.jsonl', `-${part}.jsonl`);
  let part = 1;
  while (draft.has(pathOf(part + 1))) part++;
  const bytes = draft.has(pathOf(part)) ? await draft.read(pathOf(part)) : Buffer.alloc(0);
  return bytes.length < FULL_BYTES
    ? { path: pathOf(part), tail: bytes.subarray(-50_000).toString() }
    : { path: pathOf(part + 1), tail: '' };
}
