// The read journal: what was asked in this clone and is not yet in a commit.
import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { digest } from '../vault/cache.js';
import type { Workspace } from '../vault/workspace.js';

export interface Read {
  time: string;
  operation: string;
  /** Left open unless it was stated, because asking git would slow every question. */
  actor?: string;
  text: string;
  results: string[];
  /** A pattern or filter is why it found nothing. */
  narrowed?: boolean;
  /** Its results share no word with it, and are only faintly alike in meaning. */
  guessed?: boolean;
}

function readsFolder(workspace: Workspace): string {
  return join(workspace.stateFolder, 'reads');
}

/** One file for each, so that readers need no lock and a commit takes exactly those it saw. */
export function recordRead(workspace: Workspace, read: Read): void {
  const folder = readsFolder(workspace);
  const name = `${read.time.replace(/\D/g, '')}-${randomBytes(4).toString('hex')}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.new`), `${JSON.stringify(read)}\n`);
  renameSync(join(folder, `${name}.new`), join(folder, `${name}.json`));
}

export function pendingReads(workspace: Workspace): { name: string; line: string }[] {
  const folder = readsFolder(workspace);
  const names = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith('.json'))
    : [];
  return names
    .sort()
    .map((name) => ({ name, line: readFileSync(join(folder, name), 'utf8').trim() }));
}

/** Names the clone's own user as the actor, where none was stated. */
export function withActor(line: string, actor: string): string {
  const opening = /^\{"time":"[^"]*","operation":"\w*",(?!"actor")/;
  return line.replace(opening, (start) => `${start}"actor":${JSON.stringify(actor)},`);
}

export function forgetReads(workspace: Workspace, names: readonly string[]): void {
  for (const name of names) rmSync(join(readsFolder(workspace), name), { force: true });
}

/** No other clone or branch writes this file, not even a copy of this folder, so it never conflicts. */
export function ownLogPath(workspace: Workspace, kind: string, day: string): string {
  const { stateFolder } = workspace;
  const seedFile = join(stateFolder, 'clone-id');
  mkdirSync(stateFolder, { recursive: true });
  if (!existsSync(seedFile)) writeFileSync(seedFile, randomBytes(16).toString('hex'));
  const head = readFileSync(
    join(workspace.requireRepository().location.gitDirectory, 'HEAD'),
    'utf8',
  );
  const id = digest([readFileSync(seedFile, 'utf8'), hostname(), stateFolder, head].join('\0'));
  return `memory/logs/${kind}-${day.slice(0, 7)}-${id.slice(0, 10)}.jsonl`;
}
