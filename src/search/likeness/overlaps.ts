// Pages that say much the same.
import { tally } from '../../collections.js';
import { isFact, isSkill } from '../../vault/layout.js';
import { bodyIn } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { withoutAddresses } from '../passages.js';
import { tellingTerms } from '../tokenizer.js';
import { mapLivingPages } from './pages.js';
import { eachPair, Lexicon } from './pairs.js';

/** Two pages are compared if they share this many of their most telling terms, of that many. */
const [LEAST_SHARED, TELLING] = [3, 20];
const LEAST_TERMS = 8;
const RELATED = 0.3;
/** Whoever linked two pages knew of both, so it takes more to call those duplicates. */
const DUPLICATE_THOUGH_LINKED = 0.8;
/** Each of these stands for one thing of its own, however alike their words are. */
const RECORDS = /^(source.*|decision|identity)$/;
const DUPLICATE = { similarity: 0.6, containment: 0.85 };

export interface Overlap {
  /** The shorter page is first. */
  paths: [string, string];
  /** The cosine of their terms' weights, and how much of the shorter's weight the longer has. */
  similarity: number;
  containment: number;
  duplicate: boolean;
  /** One links to the other. */
  linked: boolean;
  /** One is a source's page, a decision or an identity, and is never folded into another. */
  record: boolean;
}

/** The most alike first. */
export async function overlapsIn(view: View): Promise<Overlap[]> {
  const lexicon = new Lexicon();
  const counted = await mapLivingPages(view, (page, text) => {
    const body = bodyIn(text, page.frontmatter);
    const counts = tally(
      tellingTerms(withoutAddresses(`${page.title}\n${body}`).replace(/https?:\/\/\S+/g, '')),
    );
    const { path } = page;
    return counts.size < LEAST_TERMS || isFact(path) || isSkill(path)
      ? []
      : [
          {
            path,
            record: RECORDS.test(page.type ?? ''),
            ids: lexicon.add([...counts.keys()]),
            counts: [...counts.values()],
          },
        ];
  });
  // In a small vault, what two pages share must not count as common.
  const rarity = (id: number): number =>
    Math.log(1 + Math.max(counted.length, 30) / Math.max(2, lexicon.countOf(id)));
  const pages = counted.map(({ path, record, ids, counts }) => {
    const weights = Float32Array.from(
      ids,
      (id, at) => (1 + Math.log(counts[at] ?? 1)) * rarity(id),
    );
    return {
      path,
      record,
      ids,
      weights,
      square: weights.reduce((sum, weight) => sum + weight ** 2, 0),
    };
  });
  const telling = (item: number): number[] => {
    const { ids = [], weights = [] } = pages[item] ?? {};
    const shared = ids
      .map((id, at) => ({ id, weight: weights[at] ?? 0 }))
      .filter(({ id }) => lexicon.countOf(id) > 1);
    return shared
      .sort((a, b) => b.weight - a.weight || a.id - b.id)
      .slice(0, TELLING)
      .map(({ id }) => id);
  };

  const found: Overlap[] = [];
  const meetings = new Map<number, number>();
  const scratch = new Float32Array(lexicon.counts.length);
  eachPair(pages.length, telling, (first, second) => {
    const met = (meetings.get(first * pages.length + second) ?? 0) + 1;
    meetings.set(first * pages.length + second, met);
    const [short, long] =
      met === LEAST_SHARED
        ? [pages[first], pages[second]].sort((a, b) => (a?.square ?? 0) - (b?.square ?? 0))
        : [];
    if (!short || !long) return;
    long.ids.forEach((id, at) => (scratch[id] = long.weights[at] ?? 0));
    let [dot, held] = [0, 0];
    short.ids.forEach((id, at) => {
      const [own, theirs] = [short.weights[at] ?? 0, scratch[id] ?? 0];
      dot += own * theirs;
      held += theirs > 0 ? own ** 2 : 0;
    });
    for (const id of long.ids) scratch[id] = 0;
    const [similarity = 0, containment = 0] = [
      dot / Math.sqrt(short.square * long.square),
      held / short.square,
    ].map((value) => Number(value.toFixed(2)));
    const duplicate = similarity >= DUPLICATE.similarity || containment >= DUPLICATE.containment;
    if (similarity >= RELATED)
      found.push({
        paths: [short.path, long.path],
        similarity,
        containment,
        duplicate,
        linked: false,
        record: short.record || long.record,
      });
  });
  const targets = new Map<string, (string | undefined)[]>();
  for (const path of new Set(found.flatMap(({ paths }) => paths)))
    targets.set(
      path,
      (await view.links.from(path)).map((link) => link.path),
    );
  for (const one of found) {
    one.linked = one.paths.some((path, at) => targets.get(path)?.includes(one.paths[1 - at]));
    one.duplicate &&= !one.record && (!one.linked || one.similarity >= DUPLICATE_THOUGH_LINKED);
  }
  return found.sort((a, b) => b.similarity - a.similarity);
}
