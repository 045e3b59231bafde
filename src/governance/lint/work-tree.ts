import { VaultError } from '../../errors.js';
import { mergeBase, mergeHeads } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import type { Staging } from '../../git/trees.js';
import { withoutBaseline } from '../../rules/baseline.js';
import { describeChange, type Change, type FileChange } from '../../rules/change.js';
import { isFounding, type Candidate } from '../../rules/commits.js';
import type { Found } from '../../rules/finding.js';
import { inspect } from '../../rules/judge.js';
import { overridesInEnvironment } from '../../rules/overrides.js';
import type { CodeOpener } from '../../rules/rule.js';
import { activeRules, askedFor, ruleNamed } from '../../rules/settings.js';
import { vaultPath, type Origin } from '../../vault/reference.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import { View } from '../../vault/view.js';

export type Ancestry = Pick<Candidate, 'parents' | 'base'>;

export interface Scope {
  day: string;
  includes?: (path: string) => boolean;
  rules?: readonly string[];
  /** False shows the findings that the baseline accepts. */
  baseline?: boolean;
  code?: CodeOpener;
}

export interface Linted {
  findings: Found[];
  /** How many more the baseline accepts. */
  baselined: number;
}

/** What the next commit would have as parents. */
export async function nextAncestry(repository: Repository, staging?: Staging): Promise<Ancestry> {
  // Most often HEAD exists and is the only parent, and asking first would cost another process.
  const usual =
    mergeHeads(repository).length === 0
      ? await commitSnapshot(repository, 'HEAD', staging).catch(() => undefined)
      : undefined;
  if (usual) return { parents: [usual] };
  const head = await repository.head();
  return ancestryOf(repository, head === undefined ? [] : [head, ...mergeHeads(repository)]);
}

export async function ancestryOf(
  repository: Repository,
  [first, ...others]: readonly string[],
): Promise<Ancestry> {
  const snapshotOf = (commit?: string): ReturnType<typeof commitSnapshot> =>
    commitSnapshot(repository, commit);
  const parents = await Promise.all([snapshotOf(first), ...others.map(snapshotOf)]);
  if (first === undefined || others.length === 0) return { parents };
  return { parents, base: await snapshotOf(await mergeBase(repository, [first, ...others])) };
}

/** All that is wrong in a view, and what the hook would say of its uncommitted edits. */
export async function lintView(
  view: View,
  ancestry: Ancestry | undefined,
  scope: Scope,
): Promise<Linted> {
  const wanted = scope.rules?.map(ruleNamed);
  // Whoever sees only a part of the index cannot tell what it lacks.
  const unknowable = view.screen?.rights?.restricted ? 'HR-008' : '';
  const rules = activeRules(view.policy).filter(
    ({ rule }) => rule.id !== unknowable && (wanted?.includes(rule) ?? true),
  );
  for (const rule of wanted ?? [])
    if (rule?.optIn && !rules.some((one) => one.rule === rule))
      rules.push(askedFor(view.policy, rule.id));
  const change = ancestry && (await uncommitted(view, ancestry, scope.day));
  const all = await inspect(view, {
    day: scope.day,
    includes: scope.includes,
    rules,
    change,
    code: scope.code,
  });
  const findings = scope.baseline === false ? all : await withoutBaseline(view, all);
  return { findings, baselined: all.length - findings.length };
}

export async function uncommitted(
  after: View,
  { parents, base }: Ancestry,
  day: string,
  founding = isFounding({ after: after.whole.snapshot, parents }),
): Promise<Change> {
  const viewOf = (snapshot: View['snapshot']): View =>
    new View(snapshot, after.policy, after.cache);
  const sides = { after: after.whole, parents: parents.map(viewOf), base: base && viewOf(base) };
  const change = await describeChange({
    ...sides,
    day,
    founding,
    overrides: overridesInEnvironment(),
    unstaged: true,
  });
  const { screen } = after;
  if (!screen) return change;
  const isShown = ({ path, from }: FileChange): boolean =>
    after.files.has(path) && path === from && !screen.abridged.has(path);
  const shown = (files: FileChange[]): FileChange[] =>
    files.filter((file) =>
      screen.rights?.restricted ? isShown(file) : !screen.hidden.has(file.path),
    );
  return { ...change, after, files: shown(change.files), all: shown(change.all) };
}

/** Files and folders as typed. With a view, one that it lacks is an error. */
export function pathFilter(
  origin: Origin,
  typed: readonly string[] = [],
  view?: View,
): ((path: string) => boolean) | undefined {
  if (typed.length === 0) return undefined;
  const tests = typed.map((name) => {
    const given = vaultPath(origin, name);
    const wanted =
      view?.files.has(given) === false ? (view.resolver.sameButForCase(given)[0] ?? given) : given;
    const test = (path: string): boolean =>
      wanted === '' || path === wanted || path.startsWith(`${wanted}/`);
    if (!view || view.files.paths.some(test)) return test;
    throw new VaultError(
      'not_found',
      `There is no file or folder ${name} in the vault, or git ignores it.`,
    );
  });
  return (path) => tests.some((test) => test(path));
}
