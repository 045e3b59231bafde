// What every fact says of itself, and who may therefore see it.
import { timeOf, millisecondsIn } from '../markdown/dates.js';
import { frontmatterOf } from '../markdown/page.js';
import { fold, oneLine } from '../markdown/words.js';
import { digest } from './cache.js';
import { fromText, shelfUnder, type Derivation } from './derived.js';
import { FACTS, isFact } from './layout.js';
import { bodyIn } from './page.js';
import type { Policy } from './policy.js';
import { Properties, type Fields } from './properties.js';
import type { View } from './view.js';
import { wordsOfAll, wordsOfSome } from './word-table.js';

/** Up to this many, looking each up costs less than reading a table. */
const FEW = 50;
export const USUAL_IMPORTANCE = 0.5;

export interface Fact {
  path: string;
  actor: string;
  /** Empty: anybody may read it. */
  roles: string[];
  importance: number;
  pinned: boolean;
  /** In milliseconds. NaN where the page does not say. */
  time: number;
  archivedAt: number;
  /** Infinity: never. */
  expires: number;
  retired: boolean;
  /** The same for two facts that say the same. */
  key: string;
}

/** Case, spacing and a closing full stop make no other fact. */
export function factKey(text: string): string {
  return digest(fold(oneLine(text)).replace(/[.。!]$/, '')).slice(0, 16);
}

function rows(fields: Fields): Derivation<string[]> {
  const rowOf = async (text: string): Promise<string[]> => {
    const frontmatter = await frontmatterOf(text);
    const page = new Properties(frontmatter, fields);
    const cells = ['importance', 'pinned', 'expires', 'ttl', 'archived_at'].map(
      (name) => page.text(name) ?? '',
    );
    const body = bodyIn(text, frontmatter);
    const roles = [...page.list('roles'), ...page.list('role')].flatMap((role) =>
      role.split(/\s*,\s*/),
    );
    return [
      factKey(body),
      page.text('time') ?? page.text('created') ?? '',
      roles.join('\n'),
      page.retired ? 'retired' : '',
      page.text('actor') ?? page.text('writer') ?? '',
      ...cells,
    ];
  };
  return fromText(shelfUnder(fields, 'facts', 1), rowOf, () => []);
}

function factOf({ config }: Policy, path: string, row: readonly string[]): Fact {
  const [
    key = '',
    written = '',
    roles = '',
    retired,
    actor = '',
    importance = '',
    pinned = '',
    expires = '',
    ttl = '',
    archivedAt = '',
  ] = row;
  const time = timeOf(written);
  const ends = [
    timeOf(expires),
    time + (millisecondsIn(ttl) ?? NaN),
    time + (config.facts.maxTtl ?? NaN),
  ];
  const weight = Number.parseFloat(importance);
  return {
    path,
    key,
    actor,
    roles: roles.split('\n').filter(Boolean),
    importance: weight >= 0 ? Math.min(weight, 1) : USUAL_IMPORTANCE,
    pinned: /^(true|yes|on)$/i.test(pinned),
    time,
    archivedAt: timeOf(archivedAt),
    expires: Math.min(...ends.filter((end) => !Number.isNaN(end))),
    retired: Boolean(retired),
  };
}

export async function factsIn(view: View): Promise<Fact[]> {
  const paths = view.policy.managed
    ? view.files.below(FACTS).filter((path) => view.isPage(path))
    : [];
  if (paths.length === 0) return [];
  const derivation = rows(view.policy.config.fields);
  const table = await (paths.length > FEW
    ? wordsOfAll(view, derivation, isFact)
    : wordsOfSome(view, derivation, paths));
  return table.rows.map(([path, row]) => factOf(view.policy, path, row));
}

export async function factAt(view: View, path: string): Promise<Fact | undefined> {
  if (!isFact(path) || !view.isPage(path)) return undefined;
  return factOf(view.policy, path, await view.derive(path, rows(view.policy.config.fields)));
}

export function isSameActor(a: string, b: string): boolean {
  return a !== '' && fold(a) === fold(b);
}

export function settingsOf(
  { config }: Policy,
  actor: string,
): Policy['config']['actors'][number] | undefined {
  return config.actors.find(({ name }) => isSameActor(name, actor));
}

export function isMaintainer({ config }: Policy, actor: string): boolean {
  return config.maintainers.some((name) => isSameActor(name, actor));
}

/** Its writer may, and so may whoever has one of its roles. */
export function mayRead(fact: Fact, actor: string, roles: readonly string[]): boolean {
  return (
    fact.roles.length === 0 ||
    isSameActor(fact.actor, actor) ||
    fact.roles.some((role) => roles.some((own) => fold(own) === fold(role)))
  );
}
