// Fills the cache for many pages at once, on several cores. It only saves time: whatever it leaves
// undone is parsed when it is asked for.
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LIMITS } from '../limits.js';
import { PACKAGE_ROOT } from '../package.js';
import { isBlob, PAGE_FACTS } from './derived.js';
import { isLog } from './layout.js';
import { derivationsFor, parseBatch, type Batch } from './parse-batch.js';
import { entryOf } from './snapshot.js';
import type { View } from './view.js';

/** A thread is worth starting for this many pages. */
const PAGES_PER_THREAD = 800;
const MOST_THREADS = 4;
const BATCH_PAGES = 25;

type Parse = (batch: Batch) => Promise<string[][]>;

export async function parseAhead(
  view: View,
  paths: readonly string[],
  progress?: (done: number, total: number) => void,
): Promise<void> {
  const isDue = (path: string): boolean =>
    !view.cache.has(PAGE_FACTS, entryOf(view, path).id) && !isLog(path) && view.isPage(path);
  const due = paths.length < PAGES_PER_THREAD ? [] : paths.filter(isDue);
  if (due.length <= PAGES_PER_THREAD) return;
  const { availableParallelism } = await import('node:os');
  const threads = Math.min(
    availableParallelism(),
    MOST_THREADS,
    Math.ceil(due.length / PAGES_PER_THREAD),
  );

  let next = 0;
  const work = async (parse: Parse): Promise<void> => {
    while (next < due.length) {
      await parseInto(view, due.slice(next, (next += BATCH_PAGES)), parse);
      progress?.(Math.min(next, due.length), due.length);
      await nextTurn();
    }
  };
  const helpers = Array.from({ length: threads - 1 }, () => withWorker(work));
  await Promise.allSettled([work(parseBatch), ...helpers]);
}

async function parseInto(view: View, paths: string[], parse: Parse): Promise<void> {
  const { snapshot, cache } = view;
  const { fields } = view.policy.config;
  const read = await Promise.all(
    paths.map(async (path) => {
      const { id } = entryOf(view, path);
      const bytes = await snapshot.read(path, LIMITS.pageBytes + 1).catch(() => undefined);
      return bytes && isBlob(bytes, id, snapshot) ? [{ id, bytes }] : [];
    }),
  );
  const pages = read.flat();
  const parsed = await parse({ pages: pages.map(({ bytes }) => bytes), fields });
  derivationsFor(fields).forEach((derivation, column) => {
    pages.forEach(({ id }, row) => cache.setJson(derivation, id, parsed[row]?.[column] ?? ''));
  });
}

/** Runs `work` several times over, so that the worker has its next batch while this thread is busy. */
async function withWorker(work: (parse: Parse) => Promise<void>): Promise<void> {
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(join(PACKAGE_ROOT, 'dist', 'worker.cjs'), { execArgv: [] });
  const waiting: ((parsed: string[][]) => void)[] = [];
  const failure = new Promise<never>((_, reject) => worker.on('error', reject));
  worker.on('message', (parsed: string[][]) => waiting.shift()?.(parsed));
  const parse: Parse = (batch) =>
    new Promise((resolve) => {
      waiting.push(resolve);
      worker.postMessage(batch);
    });
  try {
    await Promise.race([Promise.all([work(parse), work(parse), work(parse)]), failure]);
  } finally {
    await worker.terminate();
  }
}
