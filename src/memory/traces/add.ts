import { VaultError } from '../../errors.js';
import { bullets, contained, containedLine, sectioned } from '../../markdown/contained.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { nameKey, oneLine, shorten, spelling } from '../../markdown/words.js';
import { queryTerms } from '../../search/tokenizer.js';
import { setProperties } from '../../store/pages/properties.js';
import { planNew } from '../../store/pages/create.js';
import { relate } from '../../store/pages/relations.js';
import { appendToSection } from '../../store/pages/sections.js';
import { targetFile } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import { idOf } from '../../vault/layout.js';
import { filled, requireText } from '../given.js';
import { notFound } from '../not-found.js';
import { pinInput } from './pins.js';
import { decisionsOf, precedentOf, type Decision, type Precedent } from './precedent.js';

/** The share of their words that two situations must have in common, in one category and across two. */
const CLOSE = { within: 0.4, across: 0.7 };
const NEGATION =
  /\b(no|not|never|without|den(y|ied)|reject(ed)?|refused?|declined?|avoid)\b|n['’]t\b|[不别没]/i;

export interface TraceRequest {
  summary: string;
  category: string;
  decision: string;
  reasoning: string;
  context?: string;
  consequences?: string;
  input?: string[];
  policy?: string[];
  tag?: string[];
  deviation?: boolean;
}

export async function planTrace(
  context: StepContext,
  request: TraceRequest,
): Promise<Step<{ conflicts: Precedent[] }>> {
  const { workspace, view, actor } = context;
  const { summary, category, decision, reasoning, tag, deviation = false } = request;
  requireText({ summary, category, decision, reasoning });
  const inputs = await Promise.all((request.input ?? []).map((typed) => pinInput(context, typed)));
  const policies = (request.policy ?? []).map(oneLine).filter(Boolean);
  const differing = (await decisionsOf(view)).filter(
    (old) =>
      spelling(old.outcome) !== 'superseded' &&
      isClose(request, old) &&
      decidesOtherwise(request, old),
  );
  const conflicts = await Promise.all(
    differing.slice(0, 5).map((old) => precedentOf(workspace, view, old)),
  );
  for (const old of conflicts)
    workspace.notify(
      `A close precedent decided otherwise: ${old.id} chose "${shorten(old.decision, 120)}"${old.outcome ? ` (${old.outcome})` : ''}.${deviation ? '' : ' If you depart from it on purpose, set `deviation: true`.'}`,
    );

  const read = inputs.map(({ path, role }) => `- ${linkTo(path)} — ${literal(role)}`).join('\n');
  const body = sectioned({
    Context: [
      contained(request.context ?? summary),
      request.context && summary.length > 300 && contained(summary),
      read && `Inputs:\n\n${read}`,
    ]
      .filter(Boolean)
      .join('\n\n'),
    Decision: contained(decision),
    Reasoning: contained(reasoning),
    Policies: bullets(policies),
    Consequences:
      contained(request.consequences ?? '') ||
      '%% `vault-tools trace outcome` adds how it turned out. %%',
  });
  const set = filled({
    status: 'active',
    category: oneLine(category),
    decision: shorten(oneLine(decision), 300),
    outcome: 'pending',
    deviation,
    actor,
    time: new Date().toISOString(),
    policies,
    inputs: [...new Set(inputs.map(({ path }) => linkTo(path)))],
    pins: inputs.map(({ pin }) => pin),
    departs_from: deviation ? conflicts.map(({ path }) => linkTo(path)) : undefined,
  });
  const page = { type: 'decision', title: shorten(oneLine(summary), 300), body, tag, set };
  return {
    ...(await planNew(context, page, { folder: 'memory/decisions/' })),
    operation: 'trace',
    extra: { conflicts },
  };
}

function isClose({ summary, category }: TraceRequest, old: Decision): boolean {
  const [own, theirs] = [queryTerms(summary), queryTerms(old.title)];
  const shared = own.filter((term) => theirs.includes(term)).length;
  return (
    shared / Math.sqrt(own.length * theirs.length) >=
    (nameKey(category) === nameKey(old.category) ? CLOSE.within : CLOSE.across)
  );
}

/** Judged by words: one is negated and the other not, or neither has all that the other chose. */
function decidesOtherwise({ summary, decision }: TraceRequest, old: Decision): boolean {
  const own = shorten(oneLine(decision), 300);
  if (old.decision === '') return false;
  if (NEGATION.test(own) !== NEGATION.test(old.decision)) return true;
  const situation = queryTerms(summary).filter((term) => queryTerms(old.title).includes(term));
  const chosen = (text: string): string[] =>
    queryTerms(text).filter((term) => !FILLERS.includes(term));
  const [ours, theirs] = [chosen(own), chosen(old.decision)];
  const [onlyOurs, onlyTheirs] = [
    ours.filter((term) => !theirs.includes(term)),
    theirs.filter((term) => !ours.includes(term)),
  ];
  const agree = ours.some((term) => theirs.includes(term) && !situation.includes(term));
  const beyond = (terms: string[]): boolean => terms.some((term) => !situation.includes(term));
  return agree
    ? beyond(onlyOurs) && beyond(onlyTheirs)
    : onlyOurs.length > 0 && onlyTheirs.length > 0;
}

const FILLERS = queryTerms(
  'use choose pick adopt go keep stay stick switch move select decide continue again',
);

export interface OutcomeRequest {
  id: string;
  outcome: 'successful' | 'failed' | 'mixed' | 'superseded';
  note?: string;
  supersededBy?: string;
}

export async function planOutcome(
  context: StepContext,
  request: OutcomeRequest,
): Promise<Step<{ outcome: string }>> {
  const { view, day, actor } = context;
  const { outcome, note = '' } = request;
  const ids = (await decisionsOf(view)).map(({ path }) => idOf(path));
  const find = async (ref: string): Promise<string> => {
    const path = await targetFile(context, { ref }).catch((error: unknown) => {
      throw error instanceof VaultError && error.code === 'not_found'
        ? notFound('decision', ref, ids)
        : error;
    });
    if (view.isPage(path) && (await view.page(path)).type === 'decision') return path;
    throw notFound('decision', ref, ids);
  };
  const path = await find(request.id);
  const successor =
    request.supersededBy === undefined ? undefined : await find(request.supersededBy);
  if (successor !== undefined && (outcome !== 'superseded' || successor === path))
    throw new VaultError(
      'invalid_input',
      '--superseded-by names another decision, which supersedes this one.',
    );
  const line =
    `- ${day}, ${literal(actor)}: ${outcome}${successor ? ` by ${linkTo(successor)}` : ''}. ${containedLine(note)}`.trim();
  return {
    operation: 'trace',
    title: `${(await view.page(path)).title}: ${outcome}`,
    path,
    extra: { outcome },
    async apply(draft) {
      await setProperties(draft, path, { outcome });
      if (successor) await relate(draft, path, 'superseded_by', successor);
      await appendToSection(draft, path, 'Consequences', line);
    },
  };
}
