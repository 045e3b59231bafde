import { createHash, randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { systemCode } from '../errors.js';
import { BUILD_ID } from '../package.js';

const UNUSED_BUILD_MILLISECONDS = 7 * 86_400_000;
const LEAST_PRUNED = 4;

export interface Shelf {
  name: string;
  /** How many leading characters of a key choose its file: 0 for small values that are all read at once. */
  fanOut: 0 | 1 | 2;
}

interface Shard {
  /** On a shelf of one file, the values themselves, which callers share. Otherwise their JSON. */
  values: Map<string, unknown>;
  whole: boolean;
  changes: number;
}

/**
 * Results by content hash. An entry is never wrong, only absent, so processes may race freely.
 * A file that is damaged, or a folder that cannot be written, costs only time.
 */
export class Cache {
  private readonly shards = new Map<string, Shard>();

  /** Without a folder, results last as long as the process. */
  constructor(private readonly folder?: string) {}

  get(shelf: Shelf, key: string): unknown {
    const { values, whole } = this.shard(shelf, key);
    const stored = values.get(key);
    return whole || stored === undefined ? stored : JSON.parse(stored as string);
  }

  set(shelf: Shelf, key: string, value: unknown): void {
    const shard = this.shard(shelf, key);
    const json = JSON.stringify(value);
    // A copy, because a string cut from a page would keep the whole page in memory.
    shard.values.set(key, shard.whole ? JSON.parse(json) : json);
    shard.changes++;
  }

  /** Drops the other keys from each file that was read, if they are most of it. */
  prune(live: ReadonlySet<string>): void {
    for (const shard of this.shards.values()) {
      const dead = [...shard.values.keys()].filter((key) => !live.has(key));
      if (dead.length < LEAST_PRUNED || dead.length * 2 < shard.values.size) continue;
      for (const key of dead) shard.values.delete(key);
      shard.changes += dead.length;
    }
  }

  /** Where this build keeps its files. */
  get ownFolder(): string | undefined {
    return this.folder && join(this.folder, BUILD_ID);
  }

  /** For what has a format of its own. Returns its path, or undefined if it could not be kept. */
  writeFile(name: string, bytes: Buffer): string | undefined {
    if (!this.folder) return undefined;
    try {
      prepare(this.folder);
      writeWhole(join(this.folder, BUILD_ID, name), bytes);
      return join(this.folder, BUILD_ID, name);
    } catch (error) {
      if (!systemCode(error)) throw error;
      return undefined;
    }
  }

  save(): void {
    const { folder } = this;
    // Rewriting a large file for a few cheap entries would cost more than working them out again.
    const due = [...this.shards].filter(([, { changes, values }]) => changes > values.size / 500);
    if (!folder || due.length === 0) return;
    try {
      prepare(folder);
      for (const [name, shard] of due) {
        const text = shard.whole
          ? JSON.stringify([[...shard.values.keys()], [...shard.values.values()]])
          : Array.from(shard.values, ([key, json]) => `${key} ${json as string}`).join('\n');
        writeChecked(join(folder, BUILD_ID, name), Buffer.from(text));
        shard.changes = 0;
      }
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }

  private shard({ name, fanOut }: Shelf, key: string): Shard {
    const file = fanOut === 0 ? name : `${name}-${key.slice(0, fanOut)}`;
    let shard = this.shards.get(file);
    if (shard) return shard;
    const values = new Map<string, unknown>();
    this.shards.set(file, (shard = { values, whole: fanOut === 0, changes: 0 }));
    const text = this.folder && readChecked(join(this.folder, BUILD_ID, file))?.toString();
    if (!text) return shard;
    if (shard.whole) {
      const [keys, stored] = JSON.parse(text) as [string[], unknown[]];
      keys.forEach((one, at) => values.set(one, stored[at]));
    } else {
      for (const line of text.split('\n')) {
        const space = line.indexOf(' ');
        values.set(line.slice(0, space), line.slice(space + 1));
      }
    }
    return shard;
  }
}

export function digest(content: string | Buffer): string {
  return createHash('sha1').update(content).digest('hex');
}

export function readChecked(file: string): Buffer | undefined {
  try {
    const stored = readFileSync(file);
    const content = stored.subarray(41);
    return stored.toString('latin1', 0, 40) === digest(content) ? content : undefined;
  } catch {
    return undefined;
  }
}

export function writeChecked(file: string, content: Buffer): void {
  writeWhole(file, Buffer.concat([Buffer.from(`${digest(content)}\n`), content]));
}

function writeWhole(file: string, content: Buffer): void {
  const temporary = join(dirname(file), `.${randomBytes(6).toString('hex')}`);
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function prepare(folder: string): void {
  const own = join(folder, BUILD_ID);
  const fresh = mkdirSync(own, { recursive: true }) !== undefined;
  const ignore = join(folder, '.gitignore');
  if (!existsSync(ignore) || readFileSync(ignore, 'utf8') !== '*\n') writeFileSync(ignore, '*\n');
  for (const name of fresh ? readdirSync(folder) : []) {
    const other = join(folder, name);
    const unused = Date.now() - statSync(other).mtimeMs > UNUSED_BUILD_MILLISECONDS;
    if (name.startsWith('build-') && unused) rmSync(other, { recursive: true, force: true });
  }
}
