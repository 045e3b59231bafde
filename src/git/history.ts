import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import type { Repository } from './repository.js';
import { records } from './run.js';

export interface Commit {
  id: string;
  parents: string[];
  author: string;
  /** ISO 8601, in the author's own time zone. */
  authored: string;
  subject: string;
  trailers: [name: string, value: string][];
}

const FORMAT = '--format=%H%n%P%n%an%n%aI%n%s%n%(trailers:only,unfold)';

export async function listCommits(
  repository: Repository,
  args: readonly string[],
): Promise<Commit[]> {
  const output = await repository.run(['log', '-z', '--no-show-signature', FORMAT, ...args]);
  return records(output).map((record) => {
    const [id = '', parents = '', author = '', authored = '', subject = '', ...rest] =
      record.split('\n');
    const trailers = rest.flatMap((line): Commit['trailers'] => {
      const [, name, value] = /^([\w-]+): *(.*)$/.exec(line) ?? [];
      return name ? [[name.toLowerCase(), value ?? '']] : [];
    });
    return { id, parents: parents.split(' ').filter(Boolean), author, authored, subject, trailers };
  });
}

/** The vault's files that a commit changed. */
export async function pathsChangedBy(repository: Repository, commit: string): Promise<string[]> {
  const args = [
    'diff-tree',
    '-r',
    '-z',
    '-m',
    '--root',
    '--no-commit-id',
    '--name-only',
    '--no-renames',
    commit,
    ...repository.pathspec,
  ];
  return records(await repository.run(args)).map((path) =>
    path.slice(repository.location.prefix.length),
  );
}

/** The commits of `A..B`, oldest first. Without `A..`, or with zeros for A, all that lead to B. */
export async function commitsInRange(
  repository: Repository,
  range: string,
): Promise<{ commits: Commit[]; from?: string; to: string }> {
  const ends = range.split(/\.{2,3}/);
  const [from, to] = ends.length === 1 ? [undefined, range] : ends;
  const shallow = shallowCommits(repository);
  const deepen =
    'This clone is shallow: run `git fetch --unshallow`, or check out with `fetch-depth: 0`.';
  const find = async (revision = ''): Promise<string> => {
    const id = await repository.commitId(revision || 'HEAD');
    if (id) return id;
    const advice = shallow.size > 0 ? deepen : 'Give a range such as origin/main..HEAD.';
    throw new VaultError('not_found', `There is no commit "${revision || 'HEAD'}". ${advice}`);
  };
  const ids = {
    to: await find(to),
    from: from === undefined || /^0{7,}$/.test(from) ? undefined : await find(from),
  };
  const revisions = [ids.to, ...(ids.from ? [`^${ids.from}`] : [])];
  const commits = await listCommits(repository, ['--topo-order', '--reverse', ...revisions, '--']);
  const cut = commits.find(({ id }) => shallow.has(id));
  // A first commit is listed as a shallow boundary too, and has no parent to miss.
  if (
    cut &&
    /^parent /m.test((await repository.blobs.read(cut.id)).toString().split('\n\n')[0] ?? '')
  ) {
    throw new VaultError('not_found', `The parent of ${cut.id.slice(0, 7)} is missing. ${deepen}`);
  }
  return { commits, ...ids };
}

/** The commits being merged into HEAD, if a merge is under way. */
export function mergeHeads({ location }: Repository): string[] {
  const file = join(location.gitDirectory, 'MERGE_HEAD');
  if (existsSync(file)) return readFileSync(file, 'utf8').split(/\s+/).filter(Boolean);
  // git runs pre-merge-commit before it writes MERGE_HEAD, but names the heads in the environment.
  return Object.keys(process.env).flatMap(
    (name) => /^GITHEAD_([0-9a-f]{40,})$/.exec(name)?.[1] ?? [],
  );
}

export function mergeBase(
  repository: Repository,
  commits: readonly string[],
): Promise<string | undefined> {
  return repository.ask(['merge-base', '--octopus', ...commits]);
}

/** The git command that waits to be finished, if any. */
export function unfinishedCommand({ location }: Repository): string | undefined {
  const marks = {
    'rebase-merge': 'rebase',
    'rebase-apply': 'rebase',
    MERGE_HEAD: 'merge',
    CHERRY_PICK_HEAD: 'cherry-pick',
    REVERT_HEAD: 'revert',
  };
  return Object.entries(marks).find(([name]) => existsSync(join(location.gitDirectory, name)))?.[1];
}

/** The author's calendar day for the commit being made, which git passes to its hooks. */
export function authorDayInHook(): string | undefined {
  const date = /^@?(\d{9,}) ([+-])(\d\d)(\d\d)$/.exec(process.env.GIT_AUTHOR_DATE ?? '');
  if (!date) return undefined;
  const zone = (Number(date[3]) * 60 + Number(date[4])) * (date[2] === '-' ? -60 : 60);
  return new Date((Number(date[1]) + zone) * 1000).toISOString().slice(0, 10);
}

export function shallowCommits({ location }: Repository): Set<string> {
  const file = join(location.commonDirectory, 'shallow');
  return new Set(existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : []);
}
