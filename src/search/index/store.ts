// Keeping the index in step with a view. Pages are matched by blob id and path, so a segment is
// never wrong: a page that changed is simply found in a newer one.
import { closeSync, openSync, readdirSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { mapInBatches, remembered } from '../../collections.js';
import { digest, type Cache } from '../../vault/cache.js';
import { isBlob } from '../../vault/derived.js';
import { parseAhead } from '../../vault/parse-ahead.js';
import { entryOf } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { belongsTo, documentOf, type Collection } from '../sources.js';
import { keepMatch, liveIn, match, type Part } from './matching.js';
import { DamagedIndex, Segment } from './segment.js';

/** Bounds the memory that building takes. */
const SEGMENT_PASSAGES = 100_000;
/** More small segments than this are made into one. */
const MOST_SMALL = 6;
const SMALL_PAGES = 500;

export interface Upkeep {
  /** False for a view of the past, which must not push out the present. */
  keep: boolean;
  progress?: (done: number, total: number) => void;
}

/** Open segments by name, for as long as the cache is in use. */
const opened = new WeakMap<Cache, Map<string, Segment>>();

function openedIn(cache: Cache): Map<string, Segment> {
  return remembered(opened, cache, () => new Map<string, Segment>());
}

export async function partsFor(
  view: View,
  collection: Collection,
  { keep, progress }: Upkeep,
): Promise<Part[]> {
  const { cache } = view;
  const known = openedIn(cache);
  const prefix = `search-${collection}-${digest(JSON.stringify(view.policy.config.fields)).slice(0, 6)}-`;
  const covers = belongsTo(view, collection);
  const { found, missing, settled } = match(view, openAll(cache, prefix), prefix, covers);

  // Segments are tidied only when something has to be written anyway.
  const tidying = keep && missing.length > 0 ? found : [];
  const small = tidying.filter((part) => liveIn(part) < SMALL_PAGES);
  const spent = tidying.filter(
    (part) =>
      liveIn(part) * 2 < part.live.length || (small.length > MOST_SMALL && small.includes(part)),
  );
  const parts = found.filter((part) => !spent.includes(part));
  const moving = spent.flatMap(({ segment, live }) => segment.paths.filter((_, at) => live[at]));
  const due = [...missing, ...moving].sort();
  // Parsing is about a fifth of the work.
  let ahead = 0;
  await parseAhead(view, due, (done, total) =>
    progress?.(Math.floor((ahead = ((done / total) * due.length) / 5)), due.length),
  );
  let lasting = keep;
  for (let done = 0; done < due.length;) {
    const { bytes, paths, exact } = await build(view, due.slice(done), (count) =>
      progress?.(Math.max(Math.floor(ahead), done + count), due.length),
    );
    const name = prefix + digest(bytes.subarray(0, 40)).slice(0, 16);
    const saved = keep && exact ? cache.writeFile(name, bytes) : undefined;
    const segment = new Segment(
      saved
        ? fileReader(saved)
        : (offset, length) => ownCopy(bytes.subarray(offset, offset + length)),
    );
    if (keep && exact) known.set(name, segment);
    else lasting = false;
    parts.push({ name, segment, live: new Uint8Array(paths.length).fill(1) });
    done += paths.length;
  }
  for (const { name, segment } of spent) if (known.get(name) === segment) discard(cache, name);
  if (lasting && !settled) keepMatch(view, parts, prefix, covers);
  return parts.filter(({ live }) => live.includes(1));
}

/** For the time that git takes to say what changed: opens the index of pages, at these terms. */
export function readAhead(cache: Cache, terms: readonly string[]): void {
  try {
    for (const segment of opened.has(cache) ? [] : openAll(cache, 'search-pages-').values())
      for (const term of terms) segment.uses(term);
  } catch (error) {
    if (!(error instanceof DamagedIndex)) throw error;
  }
}

/** After damage: everything is built again on the next call. */
export function discardIndex(cache: Cache): void {
  for (const name of [...(opened.get(cache)?.keys() ?? [])]) discard(cache, name);
}

function discard(cache: Cache, name: string): void {
  opened.get(cache)?.delete(name);
  try {
    if (cache.ownFolder) rmSync(join(cache.ownFolder, name), { force: true });
  } catch {
    // In a folder that cannot be written, it stays and is passed over.
  }
}

function openAll(cache: Cache, prefix: string): Map<string, Segment> {
  const known = openedIn(cache);
  const folder = cache.ownFolder;
  let names: string[] = [];
  try {
    names = folder ? readdirSync(folder).filter((name) => name.startsWith(prefix)) : [];
  } catch {
    // Nothing has been cached yet.
  }
  for (const name of names) {
    try {
      remembered(known, name, () => new Segment(fileReader(join(folder ?? '', name))));
    } catch {
      discard(cache, name);
    }
  }
  return new Map([...known].filter(([name]) => name.startsWith(prefix)));
}

/** Indexes paths from the start of the list, until the segment is full. */
async function build(
  view: View,
  due: string[],
  progress: (count: number) => void,
): Promise<{ bytes: Buffer; paths: string[]; exact: boolean }> {
  const builder = new (await import('./builder.js')).SegmentBuilder();
  const paths: string[] = [];
  let exact = true;
  while (paths.length < due.length && builder.passages < SEGMENT_PASSAGES) {
    const batch = due.slice(paths.length, paths.length + 100);
    for (const document of await mapInBatches(batch, (path) => documentOf(view, path))) {
      const { path } = document.page;
      const { id } = entryOf(view, path);
      builder.add(id, document);
      paths.push(path);
      // A page that is being edited at this moment is searched, but not filed under its old id.
      if (
        (view.isPage(path) || view.policy.code) &&
        document.text !== '' &&
        !isBlob(Buffer.from(document.text), id, view.snapshot)
      ) {
        exact &&= isBlob(await view.snapshot.read(path), id, view.snapshot);
      }
    }
    progress(paths.length);
  }
  return { bytes: builder.finish(), paths, exact };
}

function ownCopy(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  bytes.copy(copy);
  return copy;
}

function fileReader(file: string): (offset: number, length: number) => Buffer {
  return (offset, length) => {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(file, 'r');
      const bytes = Buffer.allocUnsafeSlow(length);
      if (readSync(descriptor, bytes, 0, length, offset) === length) return bytes;
    } catch {
      // Another process may have tidied it away, which is mended like damage.
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
    throw new DamagedIndex();
  };
}
