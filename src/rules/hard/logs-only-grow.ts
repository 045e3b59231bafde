import { tally } from '../../collections.js';
import { entryLines, splitLog } from '../../markdown/log-entries.js';
import { splitLines } from '../../markdown/position.js';
import { shorten } from '../../markdown/words.js';
import { isLog, isPlaceholder, LOG } from '../../vault/layout.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { versionOf, type Change, type FileChange } from '../change.js';
import { howToOverride } from '../overrides.js';
import { defineRule } from '../rule.js';

const ONE = '## [2026-03-01] query | One\n\n';
const TWO = '## [2026-03-02] query | Two\n\n';
const before = { [LOG]: ONE + TWO };

interface Damage {
  line: number;
  what: string;
}

export const logsOnlyGrow = defineRule({
  id: 'HR-015',
  severity: 'error',
  override: 'log',
  summary:
    '`wiki/log.md` and `memory/logs/` only grow at the end; a merge keeps every entry of both parents.',
  why: 'A log is evidence only while its past cannot be edited. Correct an entry by adding another. The `updated` property may change.',
  async checkChange({ change, report }) {
    const reported = new Set<string>();
    for (const file of change.all) {
      const { kind, from } = file;
      if (kind === 'added' || !isLog(from) || isPlaceholder(from) || reported.has(from)) continue;
      const damage =
        change.parents.length > 1 ? await lostEntry(change, file) : await alteredLine(change, file);
      if (!damage) continue;
      reported.add(from);
      const message = `${damage.what} A log only grows at its end: restore it, and append. ${howToOverride('log')}`;
      report({
        path: from,
        at: { line: damage.line, column: 1 },
        subject: versionOf(change, from),
        message,
      });
    }
  },
  examples: {
    valid: [
      { name: 'an entry at the end', before: { [LOG]: ONE }, files: { [LOG]: ONE + TWO } },
      { name: 'other line ends', before, files: { [LOG]: (ONE + TWO).replaceAll('\n', '\r\n') } },
    ],
    invalid: [
      { name: 'a rewritten entry', before, files: { [LOG]: ONE.replace('One', 'Uno') + TWO } },
      { name: 'an entry slipped in', before: { [LOG]: TWO }, files: { [LOG]: ONE + TWO } },
      {
        name: 'a deleted log',
        before: { 'memory/logs/day.md': 'first\n' },
        files: { 'memory/logs/day.md': null },
      },
    ],
  },
});

async function alteredLine(
  { after }: Change,
  { before, from, path }: FileChange,
): Promise<Damage | undefined> {
  const [old, now] = await Promise.all([logLines(before, from), logLines(after, path)]);
  const index = old.findIndex((line, at) => line !== now[at]);
  if (index < 0) return undefined;
  if (now.length === 0) return { line: 1, what: 'The log was removed.' };
  const quoted = old.slice(index).find((line) => line !== '') ?? '';
  return {
    line: index + 1,
    what: `Earlier text was changed or displaced, from "${shorten(quoted, 60)}" on.`,
  };
}

async function lostEntry(
  { after, parents, base }: Change,
  { before, from, path }: FileChange,
): Promise<Damage | undefined> {
  const merged = await logLines(after, path);
  // Until the markers are gone, conflict-marker has said all there is to say.
  if (merged.some((line) => line.startsWith('<<<<<<< '))) return undefined;
  const headed = entryLines(merged).length > 0;
  const entriesIn = async (view: View | undefined, at: string): Promise<Map<string, number>> =>
    tally(splitLog(await logLines(view, at), headed).entries);
  const [own, kept, common] = await Promise.all([
    entriesIn(before, from),
    entriesIn(after, path),
    entriesIn(base, from),
  ]);
  const sides = await Promise.all(parents.map((parent) => entriesIn(parent, from)));
  // A branch may have added lines to the last entry, or removed an entry with an override.
  const altered = (entry: string): boolean =>
    common.has(entry) && sides.some((side) => !side.has(entry));
  for (const [entry, count] of own) {
    if ((kept.get(entry) ?? 0) >= count || altered(entry)) continue;
    return describeLoss(entry, merged);
  }
  return undefined;
}

function describeLoss(entry: string, merged: string[]): Damage {
  const lines = entry.split('\n');
  const start = merged.indexOf(lines[0] ?? '');
  const lost = start < 0 ? -1 : lines.findIndex((line, index) => merged[start + index] !== line);
  const name = `"${shorten(lines[0] ?? '', 80)}"`;
  if (lost < 0)
    return { line: Math.max(start, 0) + 1, what: `The merge lost or changed the entry ${name}.` };
  return {
    line: start + lost + 1,
    what: `The merge took the line "${shorten(lines[lost] ?? '', 80)}" from the entry ${name}.`,
  };
}

/** Without what may change: line ends, spaces at the end, and the `updated` property. */
async function logLines(view: View | undefined, path: string): Promise<string[]> {
  if (!view || !isLog(path) || !isRegular(view.files.get(path))) return [];
  const lines = splitLines((await view.exactText(path)).trimEnd()).map((line) => line.trimEnd());
  const key = `${view.policy.config.fields.updated ?? 'updated'}:`;
  const frontmatterEnd = lines[0] === '---' ? lines.indexOf('---', 1) : 0;
  return lines.map((line, index) => (index < frontmatterEnd && line.startsWith(key) ? key : line));
}
