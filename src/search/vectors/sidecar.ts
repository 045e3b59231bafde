// Vectors on disk, by the hash of their text. Each batch is a file, so an interruption loses none of the earlier ones.
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { digest, readChecked, writeChecked } from '../../vault/cache.js';
import { CACHE } from '../../vault/layout.js';
import { userFolder } from '../../vault/user-folders.js';
import type { Workspace } from '../../vault/workspace.js';

const HASH_BYTES = 8;

export interface Model {
  fingerprint: string;
  /** Its vector for a fixed sentence, which tells two models of one name apart. */
  probe: number[];
}

export function vectorKey(low: number, high: number): string {
  return `${low} ${high}`;
}

export function keyOfHash(hash: Buffer): string {
  return vectorKey(hash.readUInt32LE(0), hash.readUInt32LE(4));
}

export function quantised(vector: readonly number[]): Int8Array {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return Int8Array.from(vector, (value) => Math.round((value / largest) * 127));
}

export function cosine(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let [dot, aa, bb] = [0, 0, 0];
  for (let at = 0; at < a.length; at++) {
    const x = a[at] ?? 0;
    const y = b[at] ?? 0;
    dot += x * y;
    aa += x * x;
    bb += y * y;
  }
  return a.length === b.length && dot !== 0 ? dot / Math.sqrt(aa * bb) : 0;
}

export class Sidecar {
  readonly folder: string;
  private loaded?: { names: string; vectors: Map<string, Int8Array> };

  /** Nothing is written into a plain folder or a read-only vault, so their vectors are kept in the user's cache. */
  constructor({ root, managed, readOnly }: Pick<Workspace, 'root' | 'managed' | 'readOnly'>) {
    this.folder =
      managed && !readOnly
        ? join(root, CACHE, 'vectors')
        : join(userFolder('cache'), `vectors-${digest(root).slice(0, 16)}`);
  }

  model(): Model | undefined {
    const stored = readChecked(join(this.folder, 'model'));
    return stored && (JSON.parse(stored.toString()) as Model);
  }

  get holdsSources(): boolean {
    return existsSync(join(this.folder, 'sources'));
  }

  keepSources(): void {
    writeChecked(join(this.folder, 'sources'), Buffer.alloc(0));
  }

  /** Drops every vector, and starts again for this model. */
  reset(model: Model): void {
    rmSync(this.folder, { recursive: true, force: true });
    mkdirSync(this.folder, { recursive: true });
    writeChecked(join(this.folder, 'model'), Buffer.from(JSON.stringify(model)));
  }

  vectors(model: Model): Map<string, Int8Array> {
    const names = this.batches(model);
    if (this.loaded?.names === names.join()) return this.loaded.vectors;
    const vectors = new Map<string, Int8Array>();
    const size = HASH_BYTES + model.probe.length;
    for (const bytes of names.flatMap((name) => readChecked(join(this.folder, name)) ?? [])) {
      for (let at = 0; at + size <= bytes.length; at += size) {
        vectors.set(
          keyOfHash(bytes.subarray(at)),
          new Int8Array(bytes.buffer, bytes.byteOffset + at + HASH_BYTES, model.probe.length),
        );
      }
    }
    this.loaded = { names: names.join(), vectors };
    return vectors;
  }

  add(model: Model, entries: Iterable<readonly [key: string, vector: Int8Array]>): string {
    const records = Array.from(entries, ([key, vector]) => [
      new Uint8Array(Uint32Array.from(key.split(' '), Number).buffer),
      new Uint8Array(vector),
    ]);
    const bytes = Buffer.concat(records.flat());
    const name = `${prefixOf(model)}${digest(bytes).slice(0, 16)}`;
    writeChecked(join(this.folder, name), bytes);
    return name;
  }

  /** Makes one file of the vectors that are still wanted, when there are many files or many that are not. */
  tidy(model: Model, wanted: ReadonlySet<string>): void {
    const [names, vectors] = [this.batches(model), this.vectors(model)];
    if (names.length > 16 || vectors.size > wanted.size * 1.5) this.keepOnly(model, wanted);
  }

  keepOnly(model: Model, wanted: ReadonlySet<string>): void {
    const [names, vectors] = [this.batches(model), this.vectors(model)];
    const kept = this.add(
      model,
      [...vectors].filter(([key]) => wanted.has(key)),
    );
    for (const name of names) if (name !== kept) rmSync(join(this.folder, name), { force: true });
  }

  private batches(model: Model): string[] {
    return existsSync(this.folder)
      ? readdirSync(this.folder).filter((name) => name.startsWith(prefixOf(model)))
      : [];
  }
}

function prefixOf(model: Model): string {
  return `${digest(JSON.stringify(model)).slice(0, 8)}-`;
}
