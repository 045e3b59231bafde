import { isUtf8 } from 'node:buffer';
import { LONG_LOG_BYTES } from '../limits.js';
import { composePage } from '../markdown/compose.js';
import { literal } from '../markdown/escape.js';
import { splitLines } from '../markdown/position.js';
import { applySplices, editBytes, replaceLines } from '../markdown/splice.js';
import { shorten } from '../markdown/words.js';
import { LOG } from '../vault/layout.js';
import type { Draft } from './draft.js';
import { newProperties } from './new-page.js';

export interface LogEntry {
  operation: string;
  /** Plain text. */
  title: string;
  /** Markdown, one line each. */
  details?: readonly string[];
  /** From `signature`. */
  by?: string;
}

/** The time makes an entry's last line its own, so that git never takes it for another entry's. */
export function signature(actor: string): string {
  return `${literal(actor)}, ${new Date().toISOString().slice(11, 23)} UTC`;
}

export function ensureLog(draft: Draft): void {
  if (draft.has(LOG)) return;
  const properties = newProperties(draft, {
    title: 'Vault Log',
    type: 'index',
    status: 'active',
    tags: ['type/log', 'type/index'],
  });
  draft.put(
    LOG,
    composePage(
      properties,
      '# Vault Log\n\nWhat was done to this vault, oldest first. Entries are added at the end and never changed.',
    ),
  );
}

export async function addLogEntry(
  draft: Draft,
  { operation, title, details = [], by }: LogEntry,
): Promise<void> {
  ensureLog(draft);
  const heading = `## [${draft.day}] ${operation} | ${literal(shorten(title, 200)) || 'Untitled'}`;
  const list = [...details, ...(by ? [`By: ${by}`] : [])].map((detail) => `- ${detail}`);
  await appendToLog(draft, LOG, ['', heading, ...(list.length > 0 ? ['', ...list] : [])]);
}

/**
 * Adds lines where the committed log ends. Somebody's uncommitted entries stay after them, or
 * committing those would no longer be an append.
 */
export async function appendToLog(
  draft: Draft,
  path: string,
  lines: readonly string[],
): Promise<void> {
  if (!draft.has(path)) draft.put(path, '');
  const bytes = await draft.read(path);
  const pending = await uncommittedLines(draft, path);
  // Of a long log, only the end is decoded.
  const long =
    pending === 0 && bytes.length > LONG_LOG_BYTES && isUtf8(bytes) && !bytes.includes(0);
  const kept = long ? bytes.lastIndexOf('\n', -1000) + 1 : 0;
  const end = editBytes(bytes.subarray(kept), (text) => {
    const present = splitLines(text);
    const at = present.length - pending;
    const added = present[at - 1]?.trim() === '' && lines[0] === '' ? lines.slice(1) : lines;
    return applySplices(text, [replaceLines(at + 1, at + 1, added)]);
  });
  draft.put(path, Buffer.concat([bytes.subarray(0, kept), end]));
}

async function uncommittedLines({ base, head, committing }: Draft, path: string): Promise<number> {
  const ids = [base.files.get(path)?.id, head.files.get(path)?.id];
  if (!committing || ids.includes(undefined) || ids[0] === ids[1]) return 0;
  const [own, known] = await Promise.all([base.exactText(path), head.exactText(path)]);
  return Math.max(0, splitLines(own).length - splitLines(known).length);
}
