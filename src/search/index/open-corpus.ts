import { remembered } from '../../collections.js';
import type { View } from '../../vault/view.js';
import type { Collection } from '../sources.js';
import { Corpus } from './corpus.js';
import type { Part } from './matching.js';
import { DamagedIndex } from './segment.js';
import { discardIndex, partsFor, type Upkeep } from './store.js';

const corpora = new WeakMap<View, Map<string, Corpus>>();

const wholeParts = new WeakMap<View, Map<string, Promise<Part[]>>>();

/** All readers share one index of the whole vault, and a page that is hidden counts for nothing in it. */
async function shownParts(
  view: View,
  collection: Collection,
  upkeep: Upkeep,
  withRecords: boolean,
): Promise<Part[]> {
  const { screen, whole } = view;
  if (screen && withRecords) return partsFor(view, collection, { ...upkeep, keep: false });
  const known = remembered(wholeParts, whole, () => new Map<string, Promise<Part[]>>());
  const parts = await remembered(known, collection, () =>
    partsFor(whole, collection, upkeep),
  ).catch((error: unknown) => {
    known.clear();
    throw error;
  });
  if (!screen) return parts;
  const isShown = (path = ''): boolean => !screen.hidden.has(path) && !screen.abridged.has(path);
  return parts.map((part) => ({
    ...part,
    live: part.live.map((live, at) => Number(live && isShown(part.segment.paths[at]))),
  }));
}

/** A damaged index is built again, and `use` is run once more. */
export async function withCorpus<T>(
  view: View,
  collections: readonly Collection[],
  upkeep: Upkeep,
  use: (corpus: Corpus) => Promise<T>,
): Promise<T> {
  const known = remembered(corpora, view, () => new Map<string, Corpus>());
  const key = collections.join();
  const withRecords = collections.includes('records');
  for (let attempt = 1; ; attempt++) {
    try {
      let corpus = known.get(key);
      if (!corpus) {
        const own = { ...upkeep, keep: upkeep.keep && attempt < 3 };
        const parts: Part[] = [];
        for (const collection of collections)
          parts.push(...(await shownParts(view, collection, own, withRecords)));
        corpus = new Corpus(parts, withRecords);
        known.set(key, corpus);
      }
      return await use(corpus);
    } catch (error) {
      if (!(error instanceof DamagedIndex) || attempt > 3) throw error;
      known.clear();
      wholeParts.delete(view.whole);
      discardIndex(view.cache);
    }
  }
}
