// Ranking by vectors, and fusing that with the keyword ranking.
import type { Indexed } from '../index/corpus.js';
import {
  bestFirst,
  hitOf,
  rescored,
  sumOfParts,
  type Hit,
  type Parts,
  type Search,
} from '../ranking.js';
import { cosine, vectorKey } from './sidecar.js';

const CANDIDATES = 100;
/** Below this, a page that shares no word with the question is no answer to it. */
const LEAST_SIMILARITY = 0.2;
const RANK_CONSTANT = 60;

export interface Fusion {
  /** The vectors' share, from 0 to 1. */
  alpha: number;
  method: 'score' | 'rrf';
}

export function passageKeys({ segment, head, end }: Indexed): string[] {
  const keys: string[] = [];
  for (let at = head + 1; at < end; at++)
    keys.push(vectorKey(segment.hash[at * 2] ?? 0, segment.hash[at * 2 + 1] ?? 0));
  return keys;
}

export type Vectors = ReadonlyMap<string, Int8Array>;

export interface Similar {
  hits: Hit[];
  /** Pages with a passage that has no vector yet. */
  unembedded: Set<Indexed>;
}

/** Every admitted page by its nearest passage, best first. */
export function rankByVector(
  { corpus, admits }: Search,
  vectors: Vectors,
  wanted: ArrayLike<number>,
): Similar {
  const unembedded = new Set<Indexed>();
  const hits = corpus.pages.filter(admits).flatMap((page) => {
    const own = passageKeys(page).map((key) => vectors.get(key));
    if (own.includes(undefined)) unembedded.add(page);
    const scores = own.map((vector) => (vector ? cosine(wanted, vector) : -1));
    const best = scores.reduce((a, b) => Math.max(a, b), -1);
    return best > -1 ? hitOf(page, { vector: best }, scores) : [];
  });
  return { hits: bestFirst(hits), unembedded };
}

/** The leading hits that are near enough, and that pass the slow tests. */
export async function leadingByVector(
  { qualifying, wanted }: Search,
  { hits }: Similar,
): Promise<Hit[]> {
  const leading: Hit[] = [];
  for (const hit of hits) {
    if (
      leading.length >= Math.max(CANDIDATES, wanted) ||
      (hit.parts.vector ?? 0) < LEAST_SIMILARITY
    )
      break;
    const allowed = await qualifying?.(hit.page);
    if (allowed?.length === 0) continue;
    leading.push(
      allowed
        ? hitOf(
            hit.page,
            hit.parts,
            hit.passageScores.map((score, at) => (allowed.includes(at) ? score : -1)),
          )
        : hit,
    );
  }
  return leading;
}

interface Ranked {
  hit: Hit;
  rank: number;
}

/** A page that lacks vectors is judged on keywords alone, at full weight. */
export function fuse(
  byKeyword: Hit[],
  similar: Similar,
  leading: Hit[],
  { alpha, method }: Fusion,
): Hit[] {
  const topKeyword = byKeyword.reduce((most, hit) => Math.max(most, sumOfParts(hit)), 0);
  const [top = 1, floor = 0] = [
    similar.hits[0],
    similar.hits[CANDIDATES] ?? similar.hits.at(-1),
  ].map((hit) => hit?.parts.vector);
  const span = Math.max(top - floor, 0.1);
  const keywordRanks = new Map(byKeyword.map((hit, rank) => [hit.page, { hit, rank }]));
  const vectorRanks = new Map(similar.hits.map((hit, rank) => [hit.page, { hit, rank }]));
  const byRank = (rank: number): number => RANK_CONSTANT / (RANK_CONSTANT + rank);

  const keywordScore = ({ hit, rank }: Ranked): number =>
    method === 'rrf' ? byRank(rank) : sumOfParts(hit) / (topKeyword || 1);
  const vectorScore = ({ hit, rank }: Ranked): number =>
    method === 'rrf' ? byRank(rank) : Math.max(0, 1 - (top - (hit.parts.vector ?? 0)) / span);

  const candidates = new Map([...leading, ...byKeyword].map((hit) => [hit.page, hit]));
  const fused = Array.from(candidates.values(), (hit) => {
    const [keyword, vector] = [keywordRanks.get(hit.page), vectorRanks.get(hit.page)];
    const own = keyword ? keywordScore(keyword) : 0;
    const near = vector ? vectorScore(vector) : 0;
    const alone = similar.unembedded.has(hit.page) && own > near;
    const scale = keyword ? (own * (alone ? 1 : 1 - alpha)) / (sumOfParts(keyword.hit) || 1) : 0;
    const parts: Parts = Object.fromEntries(
      Object.entries(keyword?.hit.parts ?? {}).map(([name, value]) => [name, value * scale]),
    );
    return rescored({ ...hit, parts: alone ? parts : { ...parts, vector: alpha * near } });
  });
  return bestFirst(fused.filter(({ score }) => score > 0));
}
