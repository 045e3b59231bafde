// Whether the journal is as it was written.
import { addTo } from '../../collections.js';
import { listCommits } from '../../git/history.js';
import { jsonLine } from '../../markdown/json-lines.js';
import { splitLines } from '../../markdown/position.js';
import { follows, JOURNAL_TRAILER, linkOf, START, type Link } from '../../store/chain.js';
import { lostLast, pendingReads, READS, type Entry } from '../../store/reads.js';
import { ownLogsOf } from '../../vault/receipts.js';
import type { Workspace } from '../../vault/workspace.js';

export interface Break {
  problem: 'altered' | 'missing';
  /** Null for an entry that is not committed yet. */
  path: string | null;
  line: number | null;
  message: string;
}

export interface Verified {
  intact: boolean;
  entries: number;
  /** The first in each file. */
  breaks: Break[];
}

type Anchor = Link & { commit: string };

function nameOf({ operation, time }: Partial<Entry> = {}): string {
  return operation && time ? ` (${operation} at ${time})` : '';
}

function damageIn(
  entry: Partial<Entry> | undefined,
  name: string,
): Pick<Break, 'problem' | 'message'> | undefined {
  const problem = entry?.damage;
  const what =
    problem === 'altered'
      ? `${name}${nameOf(entry)} was altered`
      : `The entry before ${name.toLowerCase()}${nameOf(entry)} went missing`;
  return problem && { problem, message: `${what} while it waited for a commit.` };
}

function firstBreak(
  path: string,
  lines: readonly string[],
  anchors: readonly Anchor[],
): Break | undefined {
  const byNumber = new Map(anchors.map((anchor) => [anchor.n, anchor]));
  let previous = START;
  for (const [at, text] of lines.entries()) {
    const [link, entry] = [linkOf(text), jsonLine<Entry>(text)];
    // An earlier release wrote questions without a chain.
    if (
      text.trim() === '' ||
      (previous === START && !link && entry?.operation === 'query' && !entry.status)
    )
      continue;
    const place = { path, line: at + 1 };
    const name = `Entry ${previous.n + 1}`;
    if (link && link.n > previous.n + 1 && !follows(text, previous))
      return { ...place, problem: 'missing', message: `${name} is missing.` };
    if (!link || !follows(text, previous))
      return {
        ...place,
        problem: 'altered',
        message: `${name}${nameOf(entry)} was altered, or put in.`,
      };
    const anchor = byNumber.get(link.n);
    if (anchor && anchor.hash !== link.hash)
      return {
        ...place,
        problem: 'altered',
        message: `${name}, or one before it, is not as commit ${anchor.commit.slice(0, 7)} recorded it.`,
      };
    const damage = damageIn(entry, name);
    if (damage) return { ...place, ...damage };
    previous = link;
  }
  const beyond = anchors.findLast(({ n }) => n > previous.n);
  return (
    beyond && {
      path,
      line: lines.length + 1,
      problem: 'missing',
      message: `Entry ${previous.n + 1} is missing: commit ${beyond.commit.slice(0, 7)} recorded ${beyond.n}.`,
    }
  );
}

export async function verifyJournal(workspace: Workspace): Promise<Verified> {
  const repository = workspace.requireRepository();
  const [view, head] = await Promise.all([workspace.wholeView(), repository.head()]);
  const anchors = new Map<string, Anchor[]>(ownLogsOf(view, READS).map((path) => [path, []]));
  const commits = head
    ? await listCommits(repository, [
        `--grep=^${JOURNAL_TRAILER}: `,
        '--full-history',
        head,
        '--',
        ...repository.pathspec.slice(1),
      ])
    : [];
  for (const { id, trailers } of commits)
    for (const [, value] of trailers.filter(([name]) => name === JOURNAL_TRAILER.toLowerCase())) {
      const [path = '', n, hash = ''] = value.split(' ');
      addTo(anchors, path, { n: Number(n), hash, commit: id });
    }
  const pending = pendingReads(workspace);
  const breaks: Break[] = [];
  let entries = pending.length;
  for (const [path, own] of anchors) {
    const lines = view.files.has(path) ? splitLines(await view.exactText(path)) : [];
    entries += lines.length;
    breaks.push(...[firstBreak(path, lines, own) ?? []].flat());
  }
  const last = lostLast(workspace);
  const waiting =
    pending.map(({ entry }) => damageIn(entry, 'An entry')).find(Boolean) ??
    (last === undefined
      ? undefined
      : {
          problem: 'missing' as const,
          message: `The latest entry, ${last}, went missing while it waited for a commit.`,
        });
  if (waiting) breaks.push({ path: null, line: null, ...waiting });
  return { intact: breaks.length === 0, entries, breaks };
}
