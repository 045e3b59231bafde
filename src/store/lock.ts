import { randomBytes } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode, VaultError } from '../errors.js';
import { digest } from '../vault/cache.js';
import { statOf } from '../vault/disk.js';

/** How long one holder may keep others waiting. */
const PATIENCE_MILLISECONDS = 120_000;
/** A holder on another machine cannot be asked, so it counts as dead after this long unheard. */
const SILENCE_MILLISECONDS = 60_000;

export type Release = () => void;

/**
 * The lock is a folder holding one file, named after its holder. Renaming a folder into place
 * fails while another has a file in it, and a takeover removes the dead holder's file by name, so
 * two processes can never both take over.
 */
export function tryLock(stateFolder: string): Release | undefined {
  const lock = join(stateFolder, 'lock');
  const [holder] = holdersOf(lock);
  if (holder !== undefined && isAlive(lock, holder)) return undefined;
  if (holder !== undefined) rmSync(join(lock, holder), { force: true });

  const name = [
    machine(),
    process.pid,
    startOf(process.pid) ?? '',
    randomBytes(4).toString('hex'),
  ].join('_');
  const claim = join(stateFolder, `claim-${name}`);
  try {
    mkdirSync(claim, { recursive: true });
    writeFileSync(join(claim, name), '');
    quietly(() => rmdirSync(lock));
    renameSync(claim, lock);
  } catch (error) {
    rmSync(claim, { recursive: true, force: true });
    if (['ENOTEMPTY', 'EEXIST'].includes(systemCode(error) ?? '') || holdersOf(lock).length > 0)
      return undefined;
    throw error;
  }
  const own = join(lock, name);
  const heartbeat = setInterval(() => quietly(() => utimesSync(own, new Date(), new Date())), 5000);
  heartbeat.unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(own, { force: true });
    quietly(() => rmdirSync(lock));
  };
}

const queues = new Map<string, Promise<unknown>>();

/** Callers in one process take their turns in order. */
export function withLock<T>(stateFolder: string, work: () => Promise<T>): Promise<T> {
  const turn = (queues.get(stateFolder) ?? Promise.resolve()).then(() =>
    holding(stateFolder, work),
  );
  queues.set(
    stateFolder,
    turn.catch(() => undefined),
  );
  return turn;
}

async function holding<T>(stateFolder: string, work: () => Promise<T>): Promise<T> {
  let waitingFor = { holder: '', since: 0 };
  let release = tryLock(stateFolder);
  while (!release) {
    const [holder = ''] = holdersOf(join(stateFolder, 'lock'));
    if (holder !== waitingFor.holder || holder === '') waitingFor = { holder, since: Date.now() };
    if (Date.now() - waitingFor.since > PATIENCE_MILLISECONDS) {
      const message = `Process ${holder.split('_')[1] ?? ''} has been writing to this vault for two minutes. Wait for it or end it, then try again.`;
      throw new VaultError('busy', message);
    }
    await sleep(10 + Math.random() * 40);
    release = tryLock(stateFolder);
  }
  try {
    return await work();
  } finally {
    release();
  }
}

function holdersOf(lock: string): string[] {
  return quietly(() => readdirSync(lock)) ?? [];
}

function isAlive(lock: string, holder: string): boolean {
  const [where, pid = '', started] = holder.split('_');
  if (where !== machine()) {
    return Date.now() - (statOf(join(lock, holder))?.mtimeMs ?? 0) < SILENCE_MILLISECONDS;
  }
  if (started) return startOf(Number(pid)) === started;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** Containers that share a volume, and even a host name, do not share process ids. */
export function machine(): string {
  return digest(hostname() + (quietly(() => readlinkSync('/proc/self/ns/pid')) ?? '')).slice(0, 8);
}

/** On Linux, tells a process from a later one with its id, and from one that has ended. */
export function startOf(pid: number): string | undefined {
  const stat = quietly(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

function quietly<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
