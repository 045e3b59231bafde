import { splitLines } from '../markdown/position.js';
import { differences, type Difference } from '../vault/difference.js';
import { isRegular } from '../vault/snapshot.js';
import type { View } from '../vault/view.js';
import type { Override } from './overrides.js';

export interface FileChange extends Difference {
  before: View;
}

interface Sides {
  after: View;
  /** One, or several in a merge. Before the first commit, the empty view. */
  parents: readonly View[];
  /** What the parents of a merge have in common. */
  base?: View;
  day: string;
  overrides: readonly Override[];
  /** The work tree: nobody has said yet how, or in how many commits, it will be committed. */
  unstaged?: boolean;
  /** Makes the folder a vault, so the rules about changes do not apply yet. */
  founding?: boolean;
}

export interface Change extends Sides {
  /** What this change does itself. In a merge, that leaves out what a parent had done. */
  files: FileChange[];
  /** Every difference from every parent. */
  all: FileChange[];
}

export async function describeChange(sides: Sides): Promise<Change> {
  const { after, parents, base } = sides;
  const all: FileChange[] = [];
  for (const before of parents) {
    for (const difference of await differences(before, after)) all.push({ ...difference, before });
  }
  if (parents.length < 2) return { ...sides, all, files: all };

  const idIn = (view: View | undefined, path: string): string | undefined =>
    view?.files.get(path)?.id;
  const doneBy = (other: View, { kind, path, from }: FileChange): boolean =>
    kind === 'added'
      ? other.files.has(path)
      : idIn(other, from) === idIn(after, from) && idIn(other, from) !== idIn(base, from);
  const renamedTo = new Set(all.filter(({ kind }) => kind === 'renamed').map(({ path }) => path));
  const own = all.filter(
    (file) =>
      !parents.some((other) => other !== file.before && doneBy(other, file)) &&
      !(file.kind === 'added' && renamedTo.has(file.path)),
  );
  return {
    ...sides,
    all,
    files: [...new Map(own.toReversed().map((file) => [file.path, file])).values()].reverse(),
  };
}

/** True when a merge only combined this file: each of its lines comes from one of the parents. */
export async function isCombined({ after, parents, all }: Change, path: string): Promise<boolean> {
  if (parents.length < 2 || !isRegular(after.files.get(path))) return false;
  const known = new Set<string>();
  for (const before of parents) {
    const from = all.find((file) => file.before === before && file.path === path)?.from ?? path;
    if (!isRegular(before.files.get(from))) continue;
    for (const line of splitLines(await before.exactText(from))) known.add(line);
  }
  return splitLines(await after.exactText(path)).every((line) => known.has(line));
}

/** Names this version of a file, so that accepting one change to it does not accept the next. */
export function versionOf({ after }: Change, path: string): string {
  return after.files.get(path)?.id.slice(0, 12) ?? 'deleted';
}
