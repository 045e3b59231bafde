import { VaultError } from '../../errors.js';
import { listCommits, type Commit } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import { literal } from '../../markdown/escape.js';
import { mergeTouching } from '../../markdown/merge/hunks.js';
import { bodyChanged } from '../../rules/body-change.js';
import { describeChange, type Change, type FileChange } from '../../rules/change.js';
import type { Draft } from '../../store/draft.js';
import { addToIndex } from '../../store/index/entries.js';
import { signature } from '../../store/log.js';
import { mergeFile } from '../../store/merge-file.js';
import { bodyOf } from '../../store/pages/change.js';
import { setProperties, setStatus } from '../../store/pages/properties.js';
import { movePage } from '../../store/pages/relink.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { differences } from '../../vault/difference.js';
import {
  INDEX,
  inRaw,
  inWiki,
  inWikiOrMemory,
  isIndexPartName,
  isLog,
  isFact,
} from '../../vault/layout.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';

const NOT_UNDONE = /^\[(init|query|sync|undo|forget|sweep|dismiss|run)\]/;

export interface Undone {
  undone: string;
  subject: string;
  /** Pages that the commit had added. They cannot be deleted, so they are archived. */
  archived: string[];
}

export function undo(
  workspace: Workspace,
  request: WriteOptions & { revision?: string },
): Promise<Undone & Written> {
  const repository = workspace.requireRepository();
  return transact(workspace, request, async ({ work, actor, day }) => {
    const named = (request.actor ?? process.env.VAULT_ACTOR) === undefined ? undefined : actor;
    const { id, parents, subject } = await commitToUndo(repository, request.revision, named);
    const viewOf = async (commit?: string): Promise<View> =>
      workspace.wholeView(await commitSnapshot(repository, commit), work.policy);
    const change = await describeChange({
      after: await viewOf(id),
      parents: [await viewOf(parents[0])],
      day,
      overrides: [],
    });
    if (
      work.screen?.rights?.restricted &&
      change.files.some(({ path }) => !work.files.has(path) && !isLog(path))
    )
      throw new VaultError('forbidden', 'You may not undo that commit.');
    const lost = change.files.find(
      ({ kind, path }) =>
        !work.files.has(path) &&
        (isFact(path) || (kind === 'deleted' && subject.startsWith('[forget]'))),
    );
    if (lost)
      throw new VaultError(
        'unsupported',
        `${lost.path} is forgotten or out of sight, and \`undo\` does not bring it back.`,
      );
    const archived = change.files
      .filter(({ kind, path }) => kind === 'added' && isArchivable(change.after, path))
      .map(({ path }) => path);
    const proposal: Proposal = {
      operation: 'undo',
      description: subject,
      trailers: [`Undoes: ${id}`],
      log: {
        operation: 'undo',
        title: subject,
        details: [`Commit: ${id}`, ...archived.map((path) => `Archived: ${literal(path)}`)],
        by: signature(actor),
      },
      apply: (draft) => reverse(draft, change),
    };
    return { result: { undone: id, subject, archived }, proposal };
  });
}

/** By default the tool's last operation that still stands: for a named actor, their own. */
async function commitToUndo(
  repository: Repository,
  revision: string | undefined,
  actor: string | undefined,
): Promise<Commit> {
  const trailer = ({ trailers }: Commit, wanted: string): string | undefined =>
    trailers.find(([name]) => name === wanted)?.[1];
  if (revision !== undefined) {
    const id = await repository.commitId(revision);
    const [commit] =
      id && (await repository.ask(['merge-base', '--is-ancestor', id, 'HEAD'])) !== undefined
        ? await listCommits(repository, ['-1', id, '--'])
        : [];
    if (commit?.parents.length === 1) return commit;
    throw commit
      ? new VaultError(
          'invalid_input',
          `${revision} is a merge or the first commit. Undo the commits in it one by one.`,
        )
      : new VaultError(
          'not_found',
          `This branch has no commit "${revision}". \`vault-tools history REF\` lists a page's.`,
        );
  }
  const commits = await listCommits(repository, [
    '-1000',
    '--no-merges',
    '--date-order',
    'HEAD',
    ...(repository.pathspec.length > 0 ? repository.pathspec : ['--']),
  ]);
  const undone = new Set<string | undefined>();
  for (const commit of commits) if (!undone.has(commit.id)) undone.add(trailer(commit, 'undoes'));
  const own = commits.filter((commit) => actor === undefined || trailer(commit, 'actor') === actor);
  const last = own.find(
    (commit) =>
      trailer(commit, 'actor') && !NOT_UNDONE.test(commit.subject) && !undone.has(commit.id),
  );
  if (last) return last;
  throw new VaultError(
    'not_found',
    `There is no operation${actor === undefined ? '' : ` by ${actor}`} to undo. Name a commit to undo any other; \`history REF\` lists them.`,
  );
}

function isIndexFile(path: string): boolean {
  return path === INDEX || isIndexPartName(path);
}

function isArchivable(view: View, path: string): boolean {
  return view.isPage(path) && !isLog(path) && !isIndexFile(path);
}

/** Sources and log entries stay, as the rules demand. Edits made since are kept, or the undo is refused. */
async function reverse(draft: Draft, change: Change): Promise<void> {
  const { base } = draft;
  const since = new Map((await differences(change.after, base)).map((one) => [one.from, one]));
  const files = change.files.filter(({ path }) => !isLog(path) && !inRaw(path));
  const addsPages = files.some(
    ({ kind, path }) => kind === 'added' && isArchivable(change.after, path),
  );
  const moves = files.filter(({ kind }) => kind === 'renamed');
  for (const { path, from } of moves) {
    const now = since.get(path)?.path ?? path;
    if (draft.has(from))
      throw new VaultError('exists', `${now} cannot move back: ${from} exists again.`);
    await movePage(draft, now, from);
  }
  for (const file of files) {
    const later = since.get(file.path);
    const path = file.kind === 'renamed' ? file.from : (later?.path ?? file.path);
    if (isIndexFile(path) && addsPages) continue;
    if (file.kind === 'added') {
      if (draft.has(path) && isArchivable(base, path)) await setStatus(draft, path, 'archived');
      else if (!later && (!inWikiOrMemory(path) || isIndexFile(path))) draft.remove(path);
    } else if (!later || moves.length === 0 || (await bodyChanged(change, file)))
      await restore(draft, change, file, path, later === undefined);
  }
  const returned = files.filter(
    ({ kind, from }) => kind !== 'modified' && kind !== 'added' && inWiki(from),
  );
  if (returned.length > 0)
    await addToIndex(
      draft,
      returned.map(({ from }) => from),
    );
}

async function restore(
  draft: Draft,
  change: Change,
  file: FileChange,
  path: string,
  untouched: boolean,
): Promise<void> {
  const read = (view: View, at: string): Promise<Buffer> =>
    view.files.has(at) ? view.snapshot.read(at) : Promise.resolve(Buffer.alloc(0));
  const [base, theirs] = [await read(change.after, file.path), await read(file.before, file.from)];
  const ours = draft.has(path) ? await draft.read(path) : Buffer.alloc(0);
  const { bytes, conflict } = untouched
    ? { bytes: theirs, conflict: false }
    : await mergeFile(path, { base, ours, theirs }, mergeTouching);
  if (conflict && isIndexFile(path)) return;
  if (conflict) {
    throw new VaultError(
      'conflict',
      `${path} has since been changed in the same place, so nothing was undone. Undo the later change first, or edit the page.`,
      { conflicts: [path] },
    );
  }
  const body = draft.has(path) ? await bodyOf(draft, path) : undefined;
  const linksOnly =
    file.kind !== 'deleted' && change.after.isPage(file.path) && !(await bodyChanged(change, file));
  draft.put(path, bytes);
  const page = draft.view.isPage(path) ? await draft.page(path) : undefined;
  const dated =
    page && !page.structural && page.property('updated') && page.frontmatter.problems.length === 0;
  // Pointing a link back from a page that lives on is not upkeep, so that page is dated too.
  const moved = change.files.some(({ kind }) => kind === 'renamed');
  if (dated && !(linksOnly && moved) && body !== (await bodyOf(draft, path)))
    await setProperties(draft, path, { updated: draft.day });
}
