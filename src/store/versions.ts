// The three versions of a vault that a write must keep in step.
import { VaultError } from '../errors.js';
import { readStaging } from '../git/trees.js';
import { LONG_LOG_BYTES } from '../limits.js';
import { isBlob } from '../vault/derived.js';
import { changedPaths } from '../vault/difference.js';
import { isLog } from '../vault/layout.js';
import { commitSnapshot, entryOf, stagedSnapshot, type Snapshot } from '../vault/snapshot.js';
import type { View } from '../vault/view.js';
import { workTreeSnapshot } from '../vault/work-tree.js';
import type { Workspace } from '../vault/workspace.js';
import { Draft } from './draft.js';
import type { Proposal } from './proposal.js';

export interface Versions {
  head: string | undefined;
  work: View;
  staged: View;
  committed: View;
}

/** Versions that are the same share one draft. */
export type Drafts = Record<'work' | 'staged' | 'committed', Draft>;

export async function readVersions(workspace: Workspace): Promise<Versions> {
  const repository = workspace.requireRepository();
  const staging = readStaging(repository);
  const [work, staged, [head, committed]] = await Promise.all([
    workTreeSnapshot(workspace.root, repository, async () => ({ files: await staging.index })).then(
      (files) => workspace.wholeView(keepingLongLogs(files)),
    ),
    stagedSnapshot(repository, staging.index),
    repository
      .head()
      .then(async (id) => [id, await commitSnapshot(repository, id, staging)] as const),
  ]);
  const viewOf = async (snapshot: Snapshot, like: View): Promise<View> => {
    if (changedPaths(like.snapshot, snapshot).length === 0) return like;
    return workspace.wholeView(snapshot).catch((error: unknown) => {
      if (error instanceof VaultError && error.code === 'invalid_config')
        return workspace.wholeView(snapshot, work.policy);
      throw error;
    });
  };
  const stagedView = await viewOf(staged, work);
  return { head, work, staged: stagedView, committed: await viewOf(committed, stagedView) };
}

/** A write asks for the log several times, and each new buffer of megabytes costs as much as a call of git. */
function keepingLongLogs(snapshot: Snapshot): Snapshot {
  const kept = new Map<string, Buffer>();
  const read: Snapshot['read'] = async (path, limit) => {
    if (limit !== undefined || !isLog(path)) return snapshot.read(path, limit);
    const bytes = kept.get(path) ?? (await snapshot.read(path));
    if (bytes.length > LONG_LOG_BYTES && isBlob(bytes, entryOf(snapshot, path).id, snapshot))
      kept.set(path, bytes);
    return bytes;
  };
  return { ...snapshot, read };
}

export async function draftAll(
  workspace: Workspace,
  versions: Versions,
  proposal: Proposal,
  { day, committing }: { day: string; committing: boolean },
): Promise<Drafts> {
  const draftOf = async (view: View): Promise<Draft> => {
    const base =
      view === versions.work
        ? view
        : await withIncluded(workspace, view, versions.work, proposal.include ?? []);
    const draft = new Draft(base, day, versions.committed, committing);
    await proposal.apply(draft);
    await draft.settle();
    return draft;
  };
  const work = await draftOf(versions.work);
  const staged =
    !committing || versions.staged === versions.work ? work : await draftOf(versions.staged);
  const same = !committing || versions.committed === versions.staged;
  return { work, staged, committed: same ? staged : await draftOf(versions.committed) };
}

async function withIncluded(
  workspace: Workspace,
  view: View,
  work: View,
  paths: readonly string[],
): Promise<View> {
  if (paths.length === 0) return view;
  const included = new Set(paths);
  const files = view.files.with(
    new Map(
      paths.filter((path) => work.files.has(path)).map((path) => [path, work.files.get(path)]),
    ),
  );
  const read: Snapshot['read'] = (path, limit) =>
    (included.has(path) ? work : view).snapshot.read(path, limit);
  return workspace.wholeView({ ...view.snapshot, files, read });
}
