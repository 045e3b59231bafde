// The journal of calls: what was done in this clone and is not yet in a commit.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonLine } from '../markdown/json-lines.js';
import { textIn } from '../vault/disk.js';
import type { Workspace } from '../vault/workspace.js';
import { writeWhole } from '../vault/write-whole.js';
import { ERASED, hashOf } from './chain.js';
import { repeatsAny } from './phrases.js';

export const READS = 'reads';

export type Status = 'ok' | 'refused' | 'failed';

/** One call. Only a question has a `text`. */
export interface Entry {
  time: string;
  operation: string;
  /** Left open unless it was stated, because asking git would slow every question. */
  actor?: string;
  status?: Status;
  correlation?: string;
  ms?: number;
  text?: string;
  /** The pages that it gave. */
  results?: string[];
  /** A pattern or filter is why it found nothing. */
  narrowed?: boolean;
  /** Its results share no word with it, and are only faintly alike in meaning. */
  guessed?: boolean;
  /** Of a failure: its code, and the rules that refused it. */
  code?: string;
  rules?: string[];
  write?: true;
  commit?: string;
  /** A write that found its work done already. */
  duplicate?: true;
  redactions?: string[];
  /** What had happened to it, or to the one before it, while it waited for a commit. */
  damage?: 'altered' | 'missing';
}

export interface Pending {
  name: string;
  entry: Entry;
}

type Sealed = Entry & { after?: string; seal?: string };

function folderOf(workspace: Workspace): string {
  return join(workspace.stateFolder, READS);
}

function writeSealed(folder: string, name: string, entry: Sealed): void {
  const open = { ...entry, seal: undefined };
  writeWhole(join(folder, name), `${JSON.stringify({ ...open, seal: hashOf(name, open) })}\n`);
}

/** One file for each, so that callers need no lock and a commit takes exactly those it saw. Each names the one before. */
export function recordCall(workspace: Workspace, entry: Entry): void {
  const folder = folderOf(workspace);
  const name = `${new Date().toISOString().replace(/\D/g, '')}-${randomBytes(4).toString('hex')}.json`;
  mkdirSync(folder, { recursive: true });
  const last = join(folder, 'last');
  const after = textIn(last);
  writeSealed(folder, name, { ...entry, after });
  // In place, since all names are equally long. A rename over a file makes ext4 wait for the disk.
  if (after?.length === name.length) writeFileSync(last, name, { flag: 'r+' });
  else writeWhole(last, name);
}

function pendingNames(folder: string): string[] {
  return existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => name.endsWith('.json'))
        .sort()
    : [];
}

/** Gone, though no commit has taken it. */
function isLost(folder: string, name: string | undefined): boolean {
  return (
    name !== undefined &&
    !existsSync(join(folder, name)) &&
    name > (textIn(join(folder, 'taken')) ?? '')
  );
}

/** Oldest first, each with its `damage`. */
export function pendingReads(workspace: Workspace): Pending[] {
  const folder = folderOf(workspace);
  return pendingNames(folder).flatMap((name) => {
    const text = textIn(join(folder, name));
    if (text === undefined) return [];
    const stored = jsonLine<Sealed>(text) ?? {};
    const { after, seal, time = '', operation = '', ...rest } = stored;
    // An earlier release left its entries open, and gave them no status.
    const whole =
      seal === undefined
        ? operation === 'query' && !rest.status
        : seal === hashOf(name, { ...stored, seal: undefined });
    const damage = !whole ? 'altered' : isLost(folder, after) ? 'missing' : undefined;
    return { name, entry: { time, operation, ...rest, damage } };
  });
}

/** Called before the entries go, so that none is ever taken for lost. */
export function forgetReads(workspace: Workspace, names: readonly string[]): void {
  const [folder, last] = [folderOf(workspace), names.at(-1)];
  if (last !== undefined && existsSync(folder)) writeWhole(join(folder, 'taken'), last);
  for (const name of names) rmSync(join(folder, name), { force: true });
}

/** The latest entry, if it is gone. */
export function lostLast(workspace: Workspace): string | undefined {
  const folder = folderOf(workspace);
  const last = textIn(join(folder, 'last'));
  return isLost(folder, last) ? last : undefined;
}

/** Takes the questions that repeat one of these phrases out of the entries that wait. */
export function scrubReads(workspace: Workspace, phrases: readonly string[]): void {
  const folder = folderOf(workspace);
  for (const { name, entry } of pendingReads(workspace)) {
    if (entry.damage === 'altered' || !repeatsAny(entry.text ?? '', phrases)) continue;
    const stored = jsonLine<Sealed>(textIn(join(folder, name)) ?? '');
    if (stored) writeSealed(folder, name, { ...entry, ...stored, text: ERASED, damage: undefined });
  }
}
