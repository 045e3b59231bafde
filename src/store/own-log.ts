import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { digest } from '../vault/cache.js';
import type { Workspace } from '../vault/workspace.js';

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
