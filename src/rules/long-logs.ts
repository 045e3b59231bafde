// Every write adds to the log, so the rules would read years of it on every commit. Where a long
// log has only grown, they are shown its start and its end, in which all that is new lies.
import { isUtf8 } from 'node:buffer';
import { LIMITS, LONG_LOG_BYTES } from '../limits.js';
import { FENCE_START } from '../markdown/fences.js';
import { changedPaths } from '../vault/difference.js';
import { isLog } from '../vault/layout.js';
import { entryOf, isRegular, withWrites, type Content, type Snapshot } from '../vault/snapshot.js';
import type { Found } from './finding.js';

const LINE_FEED = 10;

interface Abridged {
  before: Snapshot;
  after: Snapshot;
  /** Gives a finding the line that it has in the whole log. */
  restore: (finding: Found) => Found;
}

export async function abridgeLogs(before: Snapshot, after: Snapshot): Promise<Abridged> {
  const [olds, news] = [new Map<string, Content>(), new Map<string, Content>()];
  const shifts = new Map<string, (line: number) => number>();
  for (const path of changedPaths(before, after).filter(isLog)) {
    if (![before, after].every(({ files }) => isRegular(files.get(path)))) continue;
    const [old, now] = await Promise.all([before.read(path), after.read(path)]);
    if (old.length < LONG_LOG_BYTES || !isUtf8(now) || now.subarray(0, 400).includes(0)) continue;
    // The frontmatter stays, because `updated` may change in it.
    const [oldStart, start] = [bodyStart(old), bodyStart(now)];
    const middle = old.subarray(oldStart, old.lastIndexOf(LINE_FEED, old.length - 2) + 1);
    if (!middle.equals(now.subarray(start, start + middle.length))) continue;

    const fences = fenceLines(middle);
    const cut = (bytes: Buffer, from: number): Buffer =>
      Buffer.concat([bytes.subarray(0, from), fences, bytes.subarray(from + middle.length)]);
    olds.set(path, { bytes: cut(old, oldStart), mode: entryOf(before, path).mode });
    news.set(path, { bytes: cut(now, start), mode: entryOf(after, path).mode });
    let left: number | undefined;
    shifts.set(path, (line) =>
      line <= linesIn(now.subarray(0, start))
        ? line
        : line + (left ??= linesIn(middle) - linesIn(fences)),
    );
  }
  return {
    before: withWrites(before, olds),
    after: withWrites(after, news),
    restore: (finding) => ({
      ...finding,
      line: shifts.get(finding.path)?.(finding.line) ?? finding.line,
    }),
  };
}

/** Past the frontmatter, or else past the first line. */
function bodyStart(log: Buffer): number {
  const opening = log.toString('latin1', 0, LIMITS.frontmatterBytes);
  return /^(\xef\xbb\xbf)?---[^]*?\n---.*\r?\n|^.*\r?\n/.exec(opening)?.[0].length ?? 0;
}

/** These decide whether what follows is code. */
function fenceLines(lines: Buffer): Buffer {
  if (!lines.includes('```') && !lines.includes('~~~')) return Buffer.alloc(0);
  const found = lines.toString('latin1').match(new RegExp(`^${FENCE_START}.*`, 'gm')) ?? [];
  return Buffer.from(found.map((line) => `${line}\n`).join(''), 'latin1');
}

function linesIn(bytes: Buffer): number {
  return bytes.toString('latin1').match(/\r\n?|\n/g)?.length ?? 0;
}
