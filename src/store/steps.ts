// Operations on pages are steps. One step, or a batch of them, is one commit and one log entry.
import { toVaultError, VaultError } from '../errors.js';
import { linkTo, literal } from '../markdown/escape.js';
import { oneLine, plural } from '../markdown/words.js';
import { idOf } from '../vault/layout.js';
import type { Origin } from '../vault/reference.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { Draft } from './draft.js';
import { signature } from './log.js';
import { Naming } from './naming.js';
import type { Confirmed, Proposal, Written } from './proposal.js';
import { transact, type Planning } from './transaction.js';

export interface StepContext {
  /** The work tree, with the steps before this one. */
  view: View;
  workspace: Workspace;
  origin: Origin;
  naming: Naming;
  actor: string;
  day: string;
}

export interface Step<Extra extends object = object> {
  operation: string;
  /** Plain text, for the commit's subject and the log. */
  title: string;
  /** The page that the step leaves its caller with. */
  path: string;
  /** Markdown, for the log. */
  details?: string[];
  extra?: Extra;
  /** The step overwrites text, so an uncommitted version of the page is saved first. */
  overwrites?: boolean;
  /** May throw on a version of the vault that lacks what the step works on. */
  apply(draft: Draft): Promise<void>;
}

export type StepPlanner<Extra extends object = object> = (
  context: StepContext,
) => Promise<Step<Extra>>;

export interface WrittenPage {
  id: string;
  path: string;
  /** For `ifHash`. */
  hash: string;
}

export async function runStep<Extra extends object>(
  workspace: Workspace,
  origin: Origin,
  options: Confirmed,
  planner: StepPlanner<Extra>,
): Promise<WrittenPage & Extra & Written> {
  const { results, ...written } = await runSteps(workspace, origin, options, [planner]);
  return { ...(results[0] as WrittenPage & Extra), ...written };
}

export function runSteps(
  workspace: Workspace,
  origin: Origin,
  options: Confirmed,
  planners: readonly StepPlanner[],
): Promise<Written & { results: WrittenPage[] }> {
  return transact(workspace, options, async (planning) => {
    const { steps, planned } = await planSteps(workspace, planning, origin, planners);
    const results = steps.map(({ path, extra }) => ({
      id: idOf(path),
      path,
      hash: planned.idOf(path),
      ...extra,
    }));
    const proposal = proposalOf(steps, planning.actor, options.reason);
    proposal.apply = async (draft) => {
      if (draft.base === planning.whole.work) {
        draft.adopt(planned);
        return;
      }
      for (const step of steps) {
        if (await draft.attempt(() => step.apply(draft))) continue;
        proposal.partial = true;
        if (draft.base === planning.committed)
          workspace.notify(
            `The ${step.operation} builds on uncommitted work in ${step.path}, so it is left uncommitted with it.`,
          );
      }
    };
    return { result: { results }, proposal };
  });
}

async function planSteps(
  workspace: Workspace,
  planning: Planning,
  origin: Origin,
  planners: readonly StepPlanner[],
): Promise<{ steps: Step[]; planned: Draft }> {
  const { whole, committed, actor, day, committing } = planning;
  const planned = new Draft(whole.work, day, committed, committing);
  const steps: Step[] = [];
  for (const planner of planners) {
    try {
      const naming = new Naming(origin.root, { ...planning, work: planned.view });
      const view = await workspace.screened(planned.view);
      const step = await planner({ view, workspace, origin, naming, actor, day });
      await step.apply(planned);
      if (workspace.member)
        await (await import('./team-mode.js')).applyTeamMode(planned, workspace.member);
      steps.push(step);
    } catch (error) {
      if (planners.length === 1) throw error;
      const { code, message, details } = toVaultError(error);
      throw new VaultError(
        code,
        `Operation ${steps.length + 1} of ${planners.length}: ${message}`,
        { ...details, operation: steps.length + 1 },
      );
    }
  }
  return { steps, planned };
}

function proposalOf(steps: readonly Step[], actor: string, reason: string | undefined): Proposal {
  const only = steps.length === 1 ? steps[0] : undefined;
  const operation = only?.operation ?? 'batch';
  const description = only?.title ?? plural(steps.length, 'operation');
  const details = steps.flatMap((step) => [
    `${only ? 'Page' : step.operation}: ${linkTo(step.path)}`,
    ...(step.details ?? []),
  ]);
  if (reason && oneLine(reason)) details.push(`Reason: ${literal(reason)}`);
  return {
    operation,
    description,
    apply: () => undefined,
    log: { operation, title: description, details, by: signature(actor) },
    overwritten: steps.filter(({ overwrites }) => overwrites).map(({ path }) => path),
  };
}
