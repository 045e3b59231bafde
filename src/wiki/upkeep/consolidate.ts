// Proposing what to do about pages that overlap, and doing it.
import { VaultError } from '../../errors.js';
import { localDay } from '../../markdown/dates.js';
import { statementsIn } from '../../markdown/statements.js';
import { plural } from '../../markdown/words.js';
import { paged, type Paged, type Paging } from '../../paging.js';
import { checkFiles } from '../../rules/engine.js';
import { askedFor } from '../../rules/settings.js';
import { claimOf } from '../../search/likeness/claims.js';
import { clashOf } from '../../search/likeness/clashes.js';
import { overlapsIn, type Overlap } from '../../search/likeness/overlaps.js';
import { planLink } from '../../store/pages/relations.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { runSteps, type StepPlanner } from '../../store/steps.js';
import { digest } from '../../vault/cache.js';
import { inWiki } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { Origin } from '../../vault/reference.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { planArchive } from '../pages/lifecycle.js';
import { planMerge } from '../pages/merge.js';

const ACTIONS = ['merge', 'archive', 'link'] as const;
/** A stale page is archived only if a newer one has this much of it. */
const COVERED = 0.5;
const MOST_LINKS = 3;

export interface Consolidation {
  /** Holds for as long as both pages stay as they are. */
  id: string;
  action: (typeof ACTIONS)[number];
  /** The page that is merged into the target, archived in its favour, or linked to it. */
  path: string;
  target: string;
  similarity: number;
  reason: string;
}

export interface ConsolidateRequest extends Paging, WriteOptions {
  apply?: string[];
}

type Advice = Pick<Consolidation, 'action' | 'path' | 'target' | 'reason'>;

async function adviceOn(
  view: View,
  overlap: Overlap,
  stale: ReadonlySet<string>,
): Promise<Advice | undefined> {
  const [short, long] = (await view.pages(overlap.paths)) as [Page, Page];
  const advise = (action: Advice['action'], page: Page, target: Page, reason: string): Advice => ({
    action,
    path: page.path,
    target: target.path,
    reason,
  });
  if (overlap.duplicate) {
    const [ours = [], theirs = []] = await Promise.all(
      [short, long].map(async ({ path, frontmatter, title }) =>
        statementsIn(await view.text(path), frontmatter.bodyLine)
          .slice(0, 300)
          .map(({ text }) => claimOf(text, title)),
      ),
    );
    const agreed = new Set(theirs.map((one) => JSON.stringify(one)));
    const clashes = ours.filter(
      (one) => !agreed.has(JSON.stringify(one)) && theirs.some((other) => clashOf(one, other)),
    ).length;
    const [from, into] = inWiki(short.path) && !inWiki(long.path) ? [long, short] : [short, long];
    return advise(
      'merge',
      from,
      into,
      clashes > 0
        ? `They are alike, but ${plural(clashes, 'statement')} may conflict: settle that first, with \`conflicts\``
        : overlap.containment >= 0.85 && from === short
          ? 'The target says nearly all that it says'
          : 'They say nearly the same',
    );
  }
  const [older, newer] =
    (long.day('updated') ?? '') < (short.day('updated') ?? '') ? [long, short] : [short, long];
  const covered =
    older === short ? overlap.containment : overlap.similarity ** 2 / overlap.containment;
  if (
    !overlap.record &&
    stale.has(older.path) &&
    covered >= COVERED &&
    older.day('updated') !== newer.day('updated')
  )
    return advise(
      'archive',
      older,
      newer,
      `Stale since its update of ${older.day('updated') ?? ''}, and the newer target covers much of it`,
    );
  return overlap.linked
    ? undefined
    : advise('link', short, long, 'They are on one subject, and neither links to the other');
}

async function proposalsIn(view: View): Promise<Consolidation[]> {
  const overlaps = await overlapsIn(view);
  const paths = [...new Set(overlaps.flatMap((one) => one.paths))];
  const stale = new Set(
    (
      await checkFiles(view, paths, { rules: [askedFor(view.policy, 'SR-008')], day: localDay() })
    ).map(({ path }) => path),
  );
  const found: Consolidation[] = [];
  const [leaving, staying, linked] = [
    new Set<string>(),
    new Set<string>(),
    new Map<string, number>(),
  ];
  for (const overlap of overlaps) {
    if (
      overlap.paths.some((path) => leaving.has(path)) ||
      (!overlap.duplicate &&
        (linked.get(overlap.paths[0]) ?? 0) >= MOST_LINKS &&
        !overlap.paths.some((path) => stale.has(path)))
    )
      continue;
    const advice = await adviceOn(view, overlap, stale);
    if (!advice) continue;
    const { action, path, target } = advice;
    if (action === 'link') linked.set(path, (linked.get(path) ?? 0) + 1);
    else if (staying.has(path)) continue;
    else {
      leaving.add(path);
      staying.add(target);
    }
    const id = digest(
      [action, ...[path, target].map((one) => `${one} ${view.files.get(one)?.id ?? ''}`)].join(
        '\n',
      ),
    ).slice(0, 10);
    if (action !== 'link' || (linked.get(path) ?? 0) <= MOST_LINKS)
      found.push({ id, ...advice, similarity: overlap.similarity });
  }
  // So that any choice of them can be carried out together.
  return found
    .filter(
      ({ action, path, target }) =>
        action !== 'link' || !(leaving.has(path) || leaving.has(target)),
    )
    .sort((a, b) => ACTIONS.indexOf(a.action) - ACTIONS.indexOf(b.action));
}

function plannerOf({ action, path: ref, target }: Consolidation): StepPlanner {
  if (action === 'merge') return (context) => planMerge(context, { ref, into: target, once: true });
  return (context) =>
    action === 'link'
      ? planLink(context, { ref, target })
      : planArchive(context, { ref, supersededBy: target });
}

export async function consolidate(
  workspace: Workspace,
  origin: Origin,
  request: ConsolidateRequest,
): Promise<Paged<Consolidation> & Partial<Written>> {
  const all = await proposalsIn(await workspace.view());
  if (!request.apply) return paged(all, { ...request, limit: request.limit ?? 50 });
  const chosen = [...new Set(request.apply.flatMap((ids) => ids.split(/[\s,]+/)))].map((id) => {
    const found = all.find((one) => one.id === id.toLowerCase());
    if (found) return found;
    throw new VaultError(
      'not_found',
      `There is no proposal "${id}", so nothing was changed. If its pages have changed, \`consolidate\` gives a new id.`,
    );
  });
  return {
    ...(await runSteps(workspace, origin, request, chosen.map(plannerOf))),
    results: chosen,
    total: chosen.length,
  };
}
