// What each run of the task queue is doing. It is kept under the git directory, so a heartbeat makes no commit.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../vault/write-whole.js';
import { VaultError } from '../errors.js';
import { jsonLine } from '../markdown/json-lines.js';
import { idOf } from '../vault/layout.js';
import type { Draft } from './draft.js';
import { machine, startOf } from './lock.js';

export const BEAT_MILLISECONDS = 2000;
const SILENCE_MILLISECONDS = 120_000;
const MOST_KEPT = 20;

export interface RunTask {
  id: string;
  path: string;
  title: string;
  /** `left`: the agent put it in another status than done. `superseded`: somebody else took it over. */
  status: 'running' | 'verifying' | 'done' | 'left' | 'failed' | 'interrupted' | 'superseded';
  attempts: number;
  seconds: number;
  note?: string;
  /** The agent's process group, with its start time where the system tells it. */
  group?: [pid: number, start?: string];
}

export interface RunRecord {
  id: string;
  status: 'running' | 'completed' | 'failed' | 'halted' | 'interrupted' | 'crashed';
  started: string;
  heartbeat: string;
  /** The tasks that it has taken and expects to take. */
  total: number;
  tasks: RunTask[];
  process: [machine: string, pid: number, start?: string];
}

const folderOf = (stateFolder: string): string => join(stateFolder, 'runs');

export function ownProcess(): RunRecord['process'] {
  return [machine(), process.pid, startOf(process.pid)];
}

export function saveRun(stateFolder: string, record: RunRecord): void {
  const file = join(folderOf(stateFolder), `${record.id}.json`);
  mkdirSync(folderOf(stateFolder), { recursive: true });
  writeWhole(file, JSON.stringify(record));
}

function hasEnded({ process: [where, pid, start], heartbeat }: RunRecord): boolean {
  if (Date.now() - Date.parse(heartbeat) > SILENCE_MILLISECONDS) return true;
  if (where !== machine()) return false;
  try {
    return start ? startOf(pid) !== start : !process.kill(pid, 0);
  } catch {
    return true;
  }
}

/** The latest first. */
export function readRuns(stateFolder: string): RunRecord[] {
  const folder = folderOf(stateFolder);
  const names = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith('.json'))
    : [];
  return names
    .sort()
    .reverse()
    .flatMap((name) => {
      const record = jsonLine<RunRecord>(readFileSync(join(folder, name), 'utf8')) as
        RunRecord | undefined;
      return record?.process
        ? {
            ...record,
            status: record.status === 'running' && hasEnded(record) ? 'crashed' : record.status,
          }
        : [];
    });
}

export function pruneRuns(stateFolder: string): void {
  for (const { id, status } of readRuns(stateFolder).slice(MOST_KEPT))
    if (status !== 'running') rmSync(join(folderOf(stateFolder), `${id}.json`), { force: true });
}

/** An agent that a run started may change its task only while the task names that run. */
export async function refuseSuperseded({ base, writes }: Draft): Promise<void> {
  const { VAULT_RUN_ID: run, VAULT_TASK_ID: id } = process.env;
  for (const path of [...writes.keys()].filter((one) => idOf(one) === id && base.isPage(one))) {
    const page = await base.page(path);
    if (page.type === 'task' && page.text('run') !== run)
      throw new VaultError(
        'conflict',
        `Run ${run ?? ''} no longer holds ${idOf(path)}: it was taken back, or given to another. Stop working on it. Nothing was changed.`,
      );
  }
}
