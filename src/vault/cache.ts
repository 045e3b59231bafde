import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { remembered } from '../collections.js';
import { systemCode } from '../errors.js';
import { BUILD_ID } from '../package.js';
import { writeWhole } from './write-whole.js';

const UNUSED_BUILD_MILLISECONDS = 7 * 86_400_000;
const LEAST_PRUNED = 4;

export interface Shelf {
  name: string;
  /** How many leading characters of a key choose its file. */
  fanOut: 0 | 1 | 2;
}

/**
 * Results by content hash. An entry is never wrong, only absent, so processes may race freely.
 * A file that is damaged, or a folder that cannot be written, costs only time.
 */
export class Cache {
  /** JSON by key, for each file that was asked for. */
  private readonly shards = new Map<string, Map<string, string>>();
  private readonly texts = new Map<string, string | undefined>();
  private readonly unsaved = new Set<string>();

  /** Without a folder, results last as long as the process. */
  constructor(private readonly folder?: string) {}

  has(shelf: Shelf, key: string): boolean {
    return this.shard(fileOf(shelf, key)).has(key);
  }

  get(shelf: Shelf, key: string): unknown {
    const json = this.shard(fileOf(shelf, key)).get(key);
    return json && JSON.parse(json);
  }

  set(shelf: Shelf, key: string, value: unknown): void {
    this.setJson(shelf, key, JSON.stringify(value));
  }

  setJson(shelf: Shelf, key: string, json: string): void {
    this.shard(fileOf(shelf, key)).set(key, json);
    this.unsaved.add(fileOf(shelf, key));
  }

  /** A whole file, whose content must itself say what it holds true for. */
  text(name: string): string | undefined {
    return remembered(this.texts, name, () => this.read(name));
  }

  setText(name: string, text: string): void {
    this.texts.set(name, text);
    this.unsaved.add(name);
  }

  /** Drops the other keys from each file that was read, if they are most of it. */
  prune(live: ReadonlySet<string>): void {
    for (const [name, shard] of this.shards) {
      const dead = [...shard.keys()].filter((key) => !live.has(key));
      if (dead.length < LEAST_PRUNED || dead.length * 2 < shard.size) continue;
      for (const key of dead) shard.delete(key);
      this.unsaved.add(name);
    }
  }

  /** Of every build, and in memory too. */
  wipe(): void {
    for (const held of [this.shards, this.texts, this.unsaved]) held.clear();
    const { folder } = this;
    for (const name of folder && existsSync(folder) ? readdirSync(folder) : [])
      if (name.startsWith('build-'))
        rmSync(join(folder ?? '', name), { recursive: true, force: true, maxRetries: 3 });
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
    if (!folder || this.unsaved.size === 0) return;
    try {
      prepare(folder);
      for (const name of this.unsaved) {
        const lines = Array.from(this.shards.get(name) ?? [], ([key, json]) => `${key} ${json}`);
        const text = this.texts.get(name) ?? lines.join('\n');
        writeChecked(join(folder, BUILD_ID, name), Buffer.from(text));
        this.unsaved.delete(name);
      }
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }

  private shard(name: string): Map<string, string> {
    let shard = this.shards.get(name);
    if (shard) return shard;
    this.shards.set(name, (shard = new Map<string, string>()));
    for (const line of this.read(name)?.split('\n') ?? []) {
      const space = line.indexOf(' ');
      if (space > 0) shard.set(line.slice(0, space), line.slice(space + 1));
    }
    return shard;
  }

  private read(name: string): string | undefined {
    return this.folder && readChecked(join(this.folder, BUILD_ID, name))?.toString();
  }
}

function fileOf({ name, fanOut }: Shelf, key: string): string {
  return `${name}-${key.slice(0, fanOut)}`;
}

export function digest(content: string | Uint8Array): string {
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
