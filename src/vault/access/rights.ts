// What one member of the team may read and write.
import { Recent } from '../../collections.js';
import { fold } from '../../markdown/words.js';
import { isHidden } from '../layout.js';
import { matcherFor, type Policy } from '../policy.js';
import { isDeniedPath } from '../safeguards.js';
import { BUILT_IN_ROLES, RULE_KINDS, type AccessSettings, type Grant } from './settings.js';

/** Somebody whom a server has let in. */
export interface Member {
  name: string;
  roles: readonly string[];
  /** As the identity provider names them. */
  groups?: readonly string[];
  agent: boolean;
}

/** A file as the rules see it. */
export interface Labelled {
  path: string;
  tags: readonly string[];
  /** Tags in the text. They can hide a page, but cannot open one. `*` if there is no telling. */
  looseTags: readonly string[];
}

type Test = (file: Labelled) => boolean;

const EVERYTHING = /^(\*\*?|\.?\/|\.)$/;
const tagIn = (pattern: string): string | undefined =>
  /^(?:tag: *#?|#)(.+?)\/?\**$/i.exec(pattern)?.[1];

/** Every path is asked about again after each change. */
function rememberedByPath(test: (path: string) => boolean): (path: string) => boolean {
  const verdicts = new Recent<boolean>(200_000);
  return (path) => verdicts.get(path, () => test(path));
}

const isNobodys = rememberedByPath(
  (path) => isDeniedPath(path) && !/^(wiki|memory)\/.*\.md$/.test(path),
);

/** Without a user, `{user}` stands for anybody. A name never acts as a pattern. */
export async function testFor(
  patterns: readonly string[],
  user: string | undefined,
  denying: boolean,
): Promise<Test> {
  if (patterns.some((pattern) => EVERYTHING.test(pattern))) return () => true;
  const own =
    user === undefined
      ? '*'
      : fold(user)
          .replace(/[\\/]|^\.+$/g, '-')
          .replace(/[*?[\]{}()!+@|^$]/g, '\\$&');
  const globs = patterns
    .filter((pattern) => !tagIn(pattern))
    .map((pattern) =>
      fold(pattern)
        .replaceAll('\\', '/')
        .replaceAll('{user}', () => own),
    );
  // A page may be named without its extension, as in a link.
  const matches = await matcherFor(
    globs.flatMap((glob) => (glob.endsWith('/') ? glob : [glob, `${glob}.md`])),
  );
  const byPath = rememberedByPath((path) => matches(fold(path)));
  const wanted = patterns
    .flatMap((pattern) => tagIn(fold(pattern)) ?? [])
    .map((tag) =>
      user === undefined
        ? tag.replace(/\{user\}.*/, '')
        : `${tag.replaceAll('{user}', () => fold(user))}/`,
    );
  const has = (tag: string): boolean =>
    wanted.some((one) => tag === '*' || `${tag}/`.startsWith(one));
  return ({ path, tags, looseTags }) =>
    tags.some((tag) => tag !== '*' && has(tag)) ||
    (denying && looseTags.some(has)) ||
    (globs.length > 0 && byPath(path));
}

export interface Rights {
  /** Equal for two members who see the same. */
  key: string;
  /** The member's roles and groups, with all that those extend. */
  names: string[];
  admin: boolean;
  writes: boolean;
  /** Some rule may hide a page. */
  restricted: boolean;
  usesTags: boolean;
  mayRead: Test;
  mayWrite: Test;
}

function grantsOf({ roles, groups }: AccessSettings, member: Member): Grant[] {
  const joined = groups.filter(
    ({ name, members = [] }) =>
      members.some((one) => one === '*' || fold(one) === fold(member.name)) ||
      member.groups?.some((one) => fold(one) === name),
  );
  const names = new Set([...member.roles.map(fold), ...joined.flatMap((group) => group.roles)]);
  const grants: Grant[] = [];
  for (const name of names) {
    const own = roles.find((role) => role.name === name);
    for (const base of own?.roles ?? []) names.add(base);
    const usual = BUILT_IN_ROLES.includes(name) && {
      read: ['**'],
      write: name === 'reader' ? [] : (own?.read ?? ['**']),
    };
    if (own ?? usual) grants.push({ name, roles: [], ...usual, ...own });
  }
  return [...grants, ...joined];
}

async function workOut(access: AccessSettings, member: Member): Promise<Rights> {
  const grants = grantsOf(access, member);
  const lists = RULE_KINDS.map((kind) => grants.flatMap((grant) => grant[kind] ?? []));
  const [read = [], write = [], deny = []] = lists;
  const [allowsReading, allowsWriting, denies, deniesWriting] = (await Promise.all(
    lists.map((list, at) => testFor(list, member.name, at >= 2)),
  )) as [Test, Test, Test, Test];
  const admin = grants.some((grant) => grant.name === 'admin' && !access.groups.includes(grant));
  const restricted =
    deny.length > 0 || ![...read, ...write].some((pattern) => EVERYTHING.test(pattern));
  // The settings name what is hidden, and a stray .env is nobody's business.
  const isClosed = ({ path }: Labelled): boolean => isNobodys(path) || (!admin && isHidden(path));
  const mayRead: Test = (file) =>
    !isClosed(file) &&
    (!restricted || ((allowsReading(file) || allowsWriting(file)) && !denies(file)));
  return {
    key: JSON.stringify([
      admin,
      read,
      write,
      deny,
      lists.flat().some((one) => one.includes('{user}')) && member.name,
    ]),
    names: grants.map(({ name }) => name),
    admin,
    writes: write.length > 0,
    restricted,
    usesTags: lists.flat().some(tagIn),
    mayRead,
    mayWrite: (file) => mayRead(file) && allowsWriting(file) && !deniesWriting(file),
  };
}

const known = new Recent<Promise<Rights>>(200);

export function rightsOf({ config: { access } }: Policy, member: Member): Promise<Rights> {
  return known.get(JSON.stringify([access, member]), () => workOut(access, member));
}
