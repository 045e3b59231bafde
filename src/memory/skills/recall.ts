import { isAbsolute } from 'node:path';
import { compareText } from '../../collections.js';
import { itemsOf, sectionText } from '../../markdown/section-text.js';
import { shorten } from '../../markdown/words.js';
import { queryTerms } from '../../search/tokenizer.js';
import { pathFrom } from '../../vault/disk.js';
import { idOf, isSkill } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { matcherFor, awaitsApproval } from '../../vault/policy.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { similarPages } from '../similar.js';
import { skillPages } from './skill.js';
import { usesIn } from './uses.js';

/** Each kind of evidence is worth at most this. The best match by text is worth 1. */
const WEIGHTS = { trigger: 1.5, file: 1.5, use: 0.1 };

export interface Recalled {
  id: string;
  path: string;
  title: string;
  description: string;
  steps: string[];
  triggers: string[];
  inputs: string[];
  files: string[];
  dependsOn: string[];
  variantOf: string | null;
  source: string;
  confidence: string | null;
  uses: number;
  score: number;
  /** Why it is here: `trigger`, `file` or `text`. */
  matched: string[];
}

export interface RecallRequest {
  text?: string;
  file?: string[];
  limit?: number;
}

/** Any one word, trigger or pattern is enough. With nothing to go by, all of them, the most used first. */
export async function recallSkills(
  workspace: Workspace,
  view: View,
  request: RecallRequest,
): Promise<{ results: Recalled[]; total: number }> {
  const { text = '', file = [], limit = 10 } = request;
  const all = await skillPages(view);
  for (const { path, frontmatter } of all.filter((one) => !one.frontmatter.understood).slice(0, 5))
    workspace.notify(`${path}: ${frontmatter.problems[0]?.message ?? ''}`);
  const skills = all.filter(
    ({ retired, status }) => !retired && !awaitsApproval(view.policy, status),
  );
  const files = file.flatMap((typed) => spellingsOf(workspace, typed));
  const words = text || file.map((path) => path.split(/[\\/]/).slice(-2).join(' ')).join(' ');
  const byText =
    skills.length > 0
      ? await similarPages(workspace, view, {
          text: words,
          among: isSkill,
          limit: limit + 50,
          wide: true,
        })
      : [];
  const [terms, usesOf] = [queryTerms(text), await usesIn(view)];
  const scored = await Promise.all(
    skills.map(async (page) => {
      const matches = await matcherFor(page.list('files'));
      const parts = {
        trigger:
          WEIGHTS.trigger *
          Math.max(0, ...page.list('triggers').map((trigger) => shareOf(trigger, terms))),
        file: WEIGHTS.file * Number(files.some(matches)),
        text: (byText.find(({ path }) => path === page.path)?.score ?? 0) / (byText[0]?.score ?? 1),
      };
      const count = usesOf(page);
      const score = parts.trigger + parts.file + parts.text + (WEIGHTS.use * count) / (count + 5);
      return {
        page,
        uses: count,
        score: Number(score.toFixed(3)),
        matched: Object.entries(parts).flatMap(([name, part]) => (part > 0 ? name : [])),
      };
    }),
  );
  const found = scored
    .filter(({ matched }) => matched.length > 0 || words.trim() === '')
    .sort((a, b) => b.score - a.score || compareText(a.page.path, b.page.path));
  const results = found
    .slice(0, limit)
    .map(async ({ page, ...rest }) => ({ ...(await describe(view, page)), ...rest }));
  return { results: await Promise.all(results), total: found.length };
}

/** How much of a trigger the question has. A word counts if it begins the other, as deploy does deployment. */
function shareOf(trigger: string, terms: readonly string[]): number {
  const own = queryTerms(trigger);
  const begins = (a: string, b: string): boolean => a === b || (b.length > 3 && a.startsWith(b));
  return (
    (own.filter((one) => terms.some((term) => begins(term, one) || begins(one, term))).length /
      (own.length || 1)) **
    2
  );
}

/** A pattern is written from the top of a code base, which an absolute path does not show. */
function spellingsOf({ root, repository }: Workspace, typed: string): string[] {
  const path = typed.replaceAll('\\', '/').replace(/^\.\//, '');
  if (!isAbsolute(typed)) return [path];
  const steps = path.split('/');
  const inside = pathFrom(repository?.location.top ?? root, typed);
  return inside.startsWith('..')
    ? steps.slice(1).map((_, at) => steps.slice(at + 1).join('/'))
    : [inside];
}

async function describe(
  view: View,
  page: Page,
): Promise<Omit<Recalled, 'uses' | 'score' | 'matched'>> {
  const names = (name: string): string[] =>
    page.list(name).map((link) => idOf(link.replace(/^\[\[|(\|.*)?\]\]$/g, '')));
  return {
    id: idOf(page.path),
    path: page.path,
    title: page.title,
    description: shorten(page.text('description') ?? '', 1024),
    steps: itemsOf(sectionText(await view.text(page.path), 'Steps'))
      .slice(0, 50)
      .map((step) => shorten(step, 2000)),
    triggers: page.list('triggers'),
    inputs: page.list('inputs'),
    files: page.list('files'),
    dependsOn: names('depends_on'),
    variantOf: names('variant_of')[0] ?? null,
    source: page.text('source') ?? 'user',
    confidence: page.text('confidence') ?? null,
  };
}
