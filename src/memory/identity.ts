import { VaultError } from '../errors.js';
import { readSettings } from '../git/settings.js';
import { withoutComments } from '../markdown/section-text.js';
import { literal } from '../markdown/escape.js';
import { nameKey, oneLine, shorten, slugify, spelling } from '../markdown/words.js';
import { actorName, statedActor } from '../vault/actor.js';
import { regionOf, replaceIn } from '../store/pages/body-edits.js';
import { changePage } from '../store/pages/change.js';
import { setProperties } from '../store/pages/properties.js';
import { folderOfType, planNew } from '../store/pages/create.js';
import type { Step, StepContext } from '../store/steps.js';
import { bodyIn } from '../vault/page.js';
import { awaitsApproval } from '../vault/policy.js';
import { recordsOf, type Recorded } from '../vault/records.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { filled, requireText } from './given.js';

export type Scope = 'organisation' | 'team' | 'person';

const HOME = { folder: 'memory/identity/' };

export interface IdentityRequest {
  scope: Scope;
  text: string;
  name?: string;
  team?: string;
}

async function identitiesOf(view: View, scope: Scope): Promise<Recorded<'identity'>[]> {
  return (await recordsOf(view, 'identity')).filter(
    (one) => spelling(one.scope) === scope && !/^(archived|deprecated)$/i.test(one.status),
  );
}

function named(
  all: readonly Recorded<'identity'>[],
  name: string | undefined,
): Recorded<'identity'> | undefined {
  return name ? all.find((one) => nameKey(one.name || one.title) === nameKey(name)) : undefined;
}

/** Whoever git knows, whatever the agent is called. */
async function gitUser({ repository }: Workspace): Promise<string> {
  const settings = repository && (await readSettings(repository));
  return settings?.get('user.name') ?? actorName(undefined, settings);
}

/** Makes the page, or replaces its text. There is one organisation, and any number of teams and people. */
export async function planIdentity(context: StepContext, request: IdentityRequest): Promise<Step> {
  const { scope, text } = request;
  requireText({ text, name: request.name });
  if (request.team !== undefined && scope !== 'person')
    throw new VaultError('invalid_input', '--team says which team a person is in.');
  const all = await identitiesOf(context.view, scope);
  const name = oneLine(
    request.name ?? (scope === 'person' ? await gitUser(context.workspace) : ''),
  );
  if (name === '' && all.length > 1)
    throw new VaultError('ambiguous', `Give --name: ${all.map((one) => one.name).join(' or ')}.`);
  const old = scope === 'organisation' || name === '' ? all[0] : named(all, name);
  const title = name || (old?.title ?? `The ${scope}`);
  const set = filled({ scope, name, team: oneLine(request.team ?? '') });
  const body = /^\s*# /.test(text) ? text : `# ${literal(title)}\n\n${text}`;
  if (!old) {
    const stem = scope === 'organisation' || name === '' ? scope : `${scope}-${slugify(name)}`;
    const path = context.naming.pagePath(
      folderOfType(context.view, 'identity', HOME),
      stem,
      `${text}${Date.now()}`,
    );
    const step = await planNew(
      context,
      { type: 'identity', title, body, set: { ...set, status: 'active' } },
      { ...HOME, path },
    );
    return { ...step, operation: 'identity' };
  }
  const { path } = old;
  const apply: Step['apply'] = (draft) =>
    changePage(draft, path, async (page) => {
      await draft.splice(path, [
        await replaceIn(regionOf(page, await draft.text(path), undefined), body),
      ]);
      await setProperties(draft, path, { ...set, title });
    });
  return { operation: 'identity', title, path, overwrites: true, apply };
}

export interface Identity {
  scope: Scope;
  name: string;
  path: string;
  text: string;
}

/** From the outermost to the innermost: the organisation, the person's team, and the person. */
export async function identityFor(
  workspace: Workspace,
  view: View,
  who: { person?: string; actor?: string },
): Promise<Identity[]> {
  const inForce = async (scope: Scope): Promise<Recorded<'identity'>[]> =>
    (await identitiesOf(view, scope)).filter(({ status }) => !awaitsApproval(view.policy, status));
  const [organisations, teams, people] = [
    await inForce('organisation'),
    await inForce('team'),
    await inForce('person'),
  ];
  let person = named(people, who.person ?? statedActor(who.actor));
  if (who.person === undefined)
    person ??= people.length > 1 ? named(people, await gitUser(workspace)) : people[0];
  if (!person && people.length > 0)
    workspace.notify(
      `No identity is ${who.person ?? 'yours'}. --person names one of: ${people
        .slice(0, 20)
        .map(({ name }) => name)
        .join(', ')}.`,
    );
  const team = named(teams, person?.team.replace(/^\[\[|\]\]$/g, ''));
  const chosen = [
    ...organisations.slice(0, 1),
    ...(team ? [team] : teams.slice(0, 3)),
    ...(person ? [person] : []),
  ];
  return Promise.all(
    chosen.map(async ({ path, scope, name, title }) => {
      const body = bodyIn(await view.text(path), (await view.page(path)).frontmatter);
      const text = withoutComments(body)
        .replace(/^\s*# .*/, '')
        .trim();
      return {
        scope: spelling(scope) as Scope,
        name: name || title,
        path,
        text: shorten(text, 20_000),
      };
    }),
  );
}
