// The patch format of Codex's `apply_patch`.
import { splitLines } from '../markdown/position.js';
import type { FileEdit } from './edits.js';

const HEADER = /^\s*\*\*\* (Add|Update|Delete) File: (.+)$/;

/** The patch may be wrapped in a shell command. */
export function editsInPatch(patch: string): FileEdit[] {
  const sections: { kind: string; path: string; lines: string[] }[] = [];
  let open = false;
  for (const line of splitLines(patch)) {
    // In an update, a line that starts with a space is the file's own text.
    const inHunk = open && sections.at(-1)?.kind === 'Update' && line.startsWith(' ');
    const [, kind, path = ''] = (inHunk ? undefined : HEADER.exec(line)) ?? [];
    if (kind) sections.push({ kind, path: path.trim(), lines: [] });
    else if (!inHunk && /^\s*\*\*\* End Patch/.test(line)) open = false;
    else if (open) sections.at(-1)?.lines.push(line);
    if (kind) open = true;
  }
  return sections.map(({ kind, path, lines }) => {
    if (kind === 'Delete') return { path, removes: true };
    if (kind === 'Add')
      return { path, apply: () => lines.map((line) => `${line.slice(1)}\n`).join('') };
    const movesTo = /^\*\*\* Move to: (.+)/.exec(lines[0] ?? '')?.[1]?.trim();
    return { path, movesTo, apply: (text) => applyHunks(text, lines.slice(movesTo ? 1 : 0)) };
  });
}

interface Hunk {
  /** A line somewhere above it. */
  anchor: string;
  lines: string[];
  atEnd?: boolean;
}

/** Undefined if the patch does not fit the text. */
function applyHunks(text: string, patch: readonly string[]): string | undefined {
  const hunks: Hunk[] = [];
  for (const line of patch) {
    const last = hunks.at(-1);
    if (line.startsWith('@@')) hunks.push({ anchor: line.slice(2).trim(), lines: [] });
    else if (line.startsWith('*** End of File') && last) last.atEnd = true;
    else if (last) last.lines.push(line);
    else hunks.push({ anchor: '', lines: [line] });
  }
  let lines = splitLines(text);
  let from = 0;
  for (const { anchor, lines: own, atEnd } of hunks) {
    const side = (other: string): string[] =>
      own.filter((line) => !line.startsWith(other)).map((line) => line.slice(1));
    const [old, now] = [side('+'), side('-')];
    if (anchor) from = Math.max(from, seek(lines, [anchor], from) + 1);
    const start = atEnd ? Math.max(from, lines.length - old.length) : from;
    const at = old.length === 0 ? lines.length : seek(lines, old, start);
    if (at < 0) return undefined;
    lines = [...lines.slice(0, at), ...now, ...lines.slice(at + old.length)];
    if (old.length > 0) from = at + now.length;
  }
  return lines.map((line) => `${line}\n`).join('');
}

/** Exactly if it can, and else without the spaces around each line. */
function seek(lines: readonly string[], wanted: readonly string[], from: number): number {
  for (const form of [(line = '') => line, (line = '') => line.trim()])
    for (let at = from; at + wanted.length <= lines.length; at++)
      if (wanted.every((line, offset) => form(line) === form(lines[at + offset]))) return at;
  return -1;
}
