import { compareText } from '../../collections.js';
import { hazardId } from '../../markdown/hazards/hazard.js';
import { injectionIn } from '../../markdown/hazards/injection.js';
import { factsIn, type Fact } from '../../vault/fact-table.js';
import { idOf } from '../../vault/layout.js';
import { bodyIn } from '../../vault/page.js';
import { allowing } from '../../vault/safeguards.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { similarPages } from '../similar.js';
import { timeOrNull } from './remember.js';

/** How much of its relevance a fact keeps when all its importance is gone. */
const FLOOR = 0.25;
/** Importance reorders this many more than are asked for. */
const SPARE = 300;

export interface Described {
  id: string;
  path: string;
  text: string;
  actor: string;
  time: string | null;
  expires: string | null;
  importance: number;
  pinned: boolean;
  roles: string[];
  tags: string[];
}

export interface RecalledFact extends Described {
  /** Its importance today. */
  weight: number;
  score: number;
  flags?: string[];
}

export async function describeFact(
  view: View,
  { path, actor, time, expires, importance, pinned, roles }: Fact,
): Promise<Described> {
  const page = await view.page(path);
  const text = bodyIn(await view.text(path), page.frontmatter).trim();
  const tags = page.tags.map(({ name }) => name);
  return {
    id: idOf(path),
    path,
    text,
    actor,
    time: timeOrNull(time),
    expires: timeOrNull(expires),
    importance,
    pinned,
    roles,
    tags,
  };
}

/** Without a text, all of them, the weightiest first. */
export async function recallFacts(
  workspace: Workspace,
  view: View,
  { text = '', limit = 10 }: { text?: string; limit?: number },
): Promise<{ results: RecalledFact[]; total: number }> {
  workspace.requireVault();
  const facts = new Map(
    (await factsIn(view)).filter(({ retired }) => !retired).map((fact) => [fact.path, fact]),
  );
  const matches =
    text.trim() === '' || facts.size === 0
      ? Array.from(facts.keys(), (path) => ({ path, score: 1 }))
      : await similarPages(workspace, view, {
          text,
          among: (path) => facts.has(path),
          limit: limit + SPARE,
          wide: true,
        });
  const round = (value: number): number => Number(value.toPrecision(4));
  const ranked = matches
    .flatMap(({ path, score }) => {
      const fact = facts.get(path);
      if (!fact) return [];
      const age = fact.pinned ? 0 : Math.max(0, Date.now() - fact.time || 0);
      const weight = fact.importance * 0.5 ** (age / view.policy.config.facts.halfLife || 0);
      return {
        fact,
        weight: round(weight),
        score: (score / (matches[0]?.score ?? 1)) * (FLOOR + (1 - FLOOR) * weight),
      };
    })
    .sort((a, b) => b.score - a.score || compareText(a.fact.path, b.fact.path));
  const allows = allowing(view.policy, 'injection');
  const results = ranked.slice(0, limit).map(async ({ fact, weight, score }) => {
    const own = await describeFact(view, fact);
    const flagged = injectionIn(own.text).some((one) => !allows(hazardId(own.text, one)));
    return { ...own, weight, score: round(score), ...(flagged && { flags: ['injection'] }) };
  });
  return { results: await Promise.all(results), total: ranked.length };
}
