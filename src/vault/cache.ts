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

export interface Shelf {
  name: string;
  /** How many leading characters of a key choose its file: more for values read one at a time. */
  fanOut: 0 | 1 | 2;
}

interface Shard {
  values: Map<string, string>;
  added: number;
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
    const json = this.shard(shelf, key).values.get(key);
    return json === undefined ? undefined : JSON.parse(json);
  }

  set(shelf: Shelf, key: string, value: unknown): void {
    const shard = this.shard(shelf, key);
    shard.values.set(key, JSON.stringify(value));
    shard.added++;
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
    const due = [...this.shards].filter(([, { added, values }]) => added > values.size / 500);
    if (!folder || due.length === 0) return;
    try {
      prepare(folder);
      for (const [name, shard] of due) {
        const lines = Array.from(shard.values, ([key, json]) => `${key} ${json}`);
        writeChecked(join(folder, BUILD_ID, name), Buffer.from(lines.join('\n')));
        shard.added = 0;
      }
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }

  private shard({ name, fanOut }: Shelf, key: string): Shard {
    const file = `${name}-${key.slice(0, fanOut)}`;
    let shard = this.shards.get(file);
    if (shard) return shard;
    shard = { values: new Map(), added: 0 };
    const stored = this.folder ? readChecked(join(this.folder, BUILD_ID, file)) : undefined;
    for (const line of stored?.toString().split('\n') ?? []) {
      const space = line.indexOf(' ');
      shard.values.set(line.slice(0, space), line.slice(space + 1));
    }
    this.shards.set(file, shard);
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
