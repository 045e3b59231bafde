// Moving the branch to a later commit under uncommitted work, which is carried along.
import { VaultError } from '../errors.js';
import { treeWith } from '../git/commit.js';
import type { Settings } from '../git/settings.js';
import { localDay } from '../markdown/dates.js';
import { differences, type Difference } from '../vault/difference.js';
import { isLog } from '../vault/layout.js';
import { commitSnapshot, isRegular } from '../vault/snapshot.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { Draft } from './draft.js';
import { mergeFile } from './merge-file.js';
import { publish } from './publish.js';
import type { Versions } from './versions.js';

export interface Advance {
  commit: string;
  subject: string;
  settings: Settings;
  /** Only find out whether the uncommitted work can be carried. */
  dryRun?: boolean;
}

/** For the holder of the lock. git checks out the files that nobody is editing; the others are merged here. */
export async function advance(
  workspace: Workspace,
  versions: Versions,
  { commit, subject, settings, dryRun }: Advance,
): Promise<string[]> {
  const repository = workspace.requireRepository();
  const { committed } = versions;
  const target = await workspace.wholeView(
    await commitSnapshot(repository, commit),
    versions.work.policy,
  );
  const incoming = await differences(committed, target);
  const isEdited = (view: View, path: string): boolean =>
    view.files.get(path)?.id !== committed.files.get(path)?.id;
  const edited = incoming.filter(({ from, path }) =>
    [versions.work, versions.staged].some((view) => isEdited(view, from) || isEdited(view, path)),
  );

  const draftOn = async (view: View): Promise<Draft> => {
    const draft = new Draft(view, localDay(), committed, true);
    const conflicts: string[] = [];
    for (const difference of edited)
      if (!(await carry(draft, target, difference))) conflicts.push(difference.from);
    if (conflicts.length === 0) return draft;
    const message = `Your uncommitted work conflicts with what came in, in ${conflicts.join(', ')}. Nothing was changed. Commit it, then sync again.`;
    throw new VaultError('conflict', message, { conflicts });
  };
  const drafts = {
    work: await draftOn(versions.work),
    staged: await draftOn(versions.staged),
    committed: new Draft(committed, localDay(), committed, true),
  };
  if (dryRun) return incoming.map(({ path }) => path);
  const held = new Map(
    edited
      .flatMap(({ from, path }) => [from, path])
      .map((path) => [path, committed.files.get(path)]),
  );
  const checkout = {
    from: versions.head ?? (await treeWith(repository, undefined, new Map())),
    to: await treeWith(repository, commit, held),
  };
  await publish(workspace, {
    versions,
    drafts,
    subject,
    include: [],
    reads: [],
    commit: { ready: commit, checkout, settings },
  });
  return incoming.map(({ path }) => path);
}

/** False when the two cannot both be kept. */
async function carry(
  draft: Draft,
  target: View,
  { kind, from, path }: Difference,
): Promise<boolean> {
  const { base: view, head } = draft;
  const idIn = (one: View, at: string): string | undefined => one.files.get(at)?.id;
  const entry = target.files.get(path);
  if (kind === 'deleted' || !draft.has(from)) {
    const agreed =
      kind === 'deleted'
        ? !draft.has(from) || idIn(view, from) === idIn(head, from)
        : kind === 'added';
    if (agreed && isRegular(entry)) draft.put(path, await target.snapshot.read(path), entry.mode);
    else if (agreed && draft.has(from)) draft.remove(from);
    return agreed || (kind === 'renamed' && idIn(view, path) === entry?.id);
  }
  if (
    !isRegular(entry) ||
    !isRegular(view.files.get(from)) ||
    (kind === 'renamed' && draft.has(path))
  )
    return false;
  const base = kind === 'added' ? Buffer.alloc(0) : await head.snapshot.read(from);
  const [own, incoming] = [await draft.read(from), await target.snapshot.read(path)];
  // Uncommitted log entries must come last, or committing them would not be an append.
  const sides = isLog(path) ? { ours: incoming, theirs: own } : { ours: own, theirs: incoming };
  const { bytes, conflict } = await mergeFile(path, { base, ...sides });
  if (kind === 'renamed') draft.remove(from);
  draft.put(path, bytes, entry.mode);
  return !conflict;
}
