// A fact's text goes into its page and nowhere else, so that forgetting it has one place to clear.
import { randomBytes } from 'node:crypto';
import { VaultError } from '../../errors.js';
import { contained } from '../../markdown/contained.js';
import { composePage } from '../../markdown/compose.js';
import { timeText } from '../../markdown/dates.js';
import { redacted } from '../../markdown/hazards/personal.js';
import { toLineFeeds } from '../../markdown/position.js';
import { fold, oneLine } from '../../markdown/words.js';
import { newProperties } from '../../store/new-page.js';
import type { Step, StepContext } from '../../store/steps.js';
import { factKey, factsIn, settingsOf, USUAL_IMPORTANCE } from '../../vault/fact-table.js';
import { FACTS } from '../../vault/layout.js';
import type { Policy } from '../../vault/policy.js';
import { toRedact } from '../../vault/safeguards.js';
import { filled, requireText } from '../given.js';
import { durationOf } from '../times.js';

const MOST_CHARACTERS = 4000;

export interface RememberRequest {
  text: string;
  ttl?: string;
  importance?: number;
  role?: string[];
  pin?: boolean;
  tag?: string[];
}

/** What an imported fact brings along. */
export interface Past {
  actor?: string;
  time?: number;
  expires?: number;
}

export interface Remembered {
  duplicate: boolean;
  expires: string | null;
}

export function timeOrNull(time: number): string | null {
  return Number.isFinite(time) ? timeText(time) : null;
}

/** A pinned fact has no lifetime unless it is given one, but the maximum holds for all. */
function lifetimeOf(policy: Policy, actor: string, { ttl, pin }: RememberRequest): number {
  if (ttl !== undefined) return /^(never|forever)$/i.test(ttl.trim()) ? Infinity : durationOf(ttl);
  return (
    (pin ? undefined : (settingsOf(policy, actor)?.ttl ?? policy.config.facts.ttl)) ?? Infinity
  );
}

/** As it will be stored. */
export function storedText(policy: Policy, typed: string): { text: string; redactions: string[] } {
  requireText({ text: typed });
  if (typed.length > MOST_CHARACTERS || typed.split('\n').length > 100)
    throw new VaultError(
      'too_large',
      `A fact has at most ${MOST_CHARACTERS} characters and 100 lines. Make a page of this with \`new\`.`,
    );
  const whole = contained(toLineFeeds(typed));
  const personal = toRedact(policy, FACTS, whole);
  return { text: redacted(whole, personal), redactions: personal.map(({ what }) => what) };
}

function rolesIn(typed: readonly string[] = []): string[] {
  return [...new Set(typed.flatMap((role) => fold(role).split(',').map(oneLine)))]
    .filter(Boolean)
    .sort();
}

export function newFact(
  {
    view: { policy },
    workspace,
    actor,
    day,
  }: Pick<StepContext, 'view' | 'workspace' | 'actor' | 'day'>,
  request: RememberRequest,
  past: Past = {},
): Step<Remembered> {
  const { text, redactions } = storedText(policy, request.text);
  const time = past.time ?? Date.now();
  const [wanted, latest] = [
    past.expires ?? time + lifetimeOf(policy, actor, request),
    time + (policy.config.facts.maxTtl ?? Infinity),
  ];
  const expires = timeOrNull(Math.min(wanted, latest));
  if (wanted > latest && request.ttl !== undefined)
    workspace.notify(`The vault's \`facts.max_ttl\` ends this fact at ${expires ?? ''}.`);
  const name = randomBytes(5).toString('hex');
  const [path, title] = [`${FACTS}fact-${name}.md`, `Fact ${name}`];
  const own = filled<string | number | boolean | string[]>({
    tags: request.tag?.flatMap((tag) => tag.replace(/^#/, '').split(/, */)),
    actor: past.actor ?? actor,
    time: timeText(time),
    expires: expires ?? undefined,
    importance: request.importance ?? USUAL_IMPORTANCE,
    pinned: request.pin ? true : undefined,
    roles: rolesIn(request.role),
  });
  const page = composePage(
    newProperties(
      { policy, day },
      { title, type: 'fact', status: 'active', tags: [] },
      { tags: undefined, ...own },
    ),
    text,
  );
  return {
    operation: 'remember',
    title,
    path,
    extra: { duplicate: false, expires },
    apply(draft) {
      draft.put(path, page);
      draft.redactions.push(...redactions);
      return Promise.resolve();
    },
  };
}

/** The same words for other readers are another fact. */
export function sameness(key: string, roles: readonly string[] | undefined): string {
  return [key, ...rolesIn(roles)].join('\n');
}

export async function planRemember(
  context: StepContext,
  request: RememberRequest,
): Promise<Step<Remembered>> {
  const step = newFact(context, request);
  const { text, redactions } = storedText(context.view.policy, request.text);
  const own = sameness(factKey(text), request.role);
  const known = (await factsIn(context.view)).find(
    ({ key, roles, retired }) => !retired && sameness(key, roles) === own,
  );
  if (!known) return step;
  context.workspace.redactions.push(...redactions);
  if ((request.ttl ?? request.importance ?? request.pin) !== undefined)
    context.workspace.notify(
      'The fact keeps its lifetime and importance. `edit --set` changes `expires`, `importance` and `pinned`.',
    );
  return {
    ...step,
    path: known.path,
    extra: { duplicate: true, expires: timeOrNull(known.expires) },
    apply: () => Promise.resolve(),
  };
}
