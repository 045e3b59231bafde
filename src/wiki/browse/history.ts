import { VaultError } from '../../errors.js';
import { listCommits, type Commit, pathsChangedBy } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import { entryLines, readLogHeading } from '../../markdown/log-entries.js';
import { splitLines } from '../../markdown/position.js';
import { nameKey, shorten } from '../../markdown/words.js';
import { differences } from '../../vault/difference.js';
import { idOf, LOG, isLog } from '../../vault/layout.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { paged, type Paged, type Paging } from '../../paging.js';

export interface Version {
  /** 1 is the oldest. */
  version: number;
  commit: string;
  time: string;
  actor: string;
  operation: string | null;
  /** What `--reason` gave, or else the commit's description. */
  reason: string;
  /** Where the file then was. */
  path: string;
}

export interface History extends Paged<Version> {
  path: string;
  /** The latest entries of wiki/log.md that name the page. */
  log: { line: number; date: string; operation: string; title: string; text: string }[];
  diff?: string;
}

export interface HistoryRequest extends Paging {
  ref: string;
  diff?: string;
}

export async function history(
  workspace: Workspace,
  origin: Origin,
  request: HistoryRequest,
): Promise<History> {
  const repository = workspace.requireRepository();
  const view = await workspace.view();
  const { path } = await resolveReference(view, origin, request.ref);
  const viewAt = async (commit?: string): Promise<View> =>
    workspace.view(await commitSnapshot(repository, commit), view.policy);
  // Every commit adds to the log, those about hidden pages too.
  const found = view.screen?.abridged.has(path)
    ? []
    : await commitsOf(repository, view, path, viewAt);
  const versions = found.map(({ commit, path: then }, index): Version => {
    const { id, authored, author, subject, trailers } = commit;
    const [, operation = null, description = subject] = /^\[([\w-]+)\] *(.*)/.exec(subject) ?? [];
    const named = new Map(trailers);
    return {
      version: found.length - index,
      commit: id,
      time: new Date(authored).toISOString(),
      actor: named.get('actor') ?? author,
      operation,
      reason: named.get('reason') ?? description,
      path: then,
    };
  });
  const shown = paged(versions, { ...request, limit: request.limit ?? 50 });
  // The message of a commit that also touched a hidden page may speak of that.
  for (const version of view.screen?.rights?.restricted ? shown.results : []) {
    const touched = await pathsChangedBy(repository, version.commit);
    if (
      !touched.every(
        (one) => view.files.has(one) || isLog(one) || versions.some((own) => own.path === one),
      )
    )
      version.reason = '';
  }
  const log = await logEntries(view, path, [
    ...new Set([path, ...versions.map((version) => version.path)]),
  ]);
  const diff =
    request.diff === undefined
      ? undefined
      : await diffOf(repository, { view, path, versions, viewAt }, request.diff);
  return { path, ...shown, log, diff };
}

type ViewAt = (commit?: string) => Promise<View>;

/** Renames are found as the rules find them. `git log --follow` takes a page for any made from its template. */
async function commitsOf(
  repository: Repository,
  view: View,
  start: string,
  viewAt: ViewAt,
): Promise<{ commit: Commit; path: string }[]> {
  const earlierName = async (
    before: View,
    after: View,
    path: string,
  ): Promise<string | undefined> =>
    before.files.has(path)
      ? path
      : (await differences(before, after)).find(
          (one) => one.path === path && one.kind === 'renamed',
        )?.from;
  const found: { commit: Commit; path: string }[] = [];
  let tip = await repository.head();
  let path = await earlierName(await viewAt(tip), view, start);
  while (tip !== undefined && path !== undefined) {
    const pathspec = ['--', repository.location.prefix + path];
    const [added] = await listCommits(repository, [
      '-1',
      '--no-renames',
      '--diff-filter=A',
      tip,
      ...pathspec,
    ]);
    const commits = await listCommits(repository, [
      '--date-order',
      tip,
      ...(added?.parents.map((parent) => `^${parent}`) ?? []),
      ...pathspec,
    ]);
    for (const commit of commits) found.push({ commit, path });
    tip = added?.parents[0];
    path =
      added && tip ? await earlierName(await viewAt(tip), await viewAt(added.id), path) : undefined;
  }
  return found;
}

async function logEntries(
  view: View,
  path: string,
  paths: readonly string[],
): Promise<History['log']> {
  const lines = view.isPage(LOG) ? splitLines(await view.text(LOG)) : [];
  const title = view.isPage(path) ? nameKey((await view.page(path)).title) : undefined;
  const marks = paths.flatMap((one) => [one, `[[${idOf(one)}]]`, `[[${idOf(one)}|`]);
  const starts = entryLines(lines);
  const entries = starts.flatMap(({ line, text: first }, index) => {
    const text = lines
      .slice(line - 1, (starts[index + 1]?.line ?? lines.length + 1) - 1)
      .join('\n')
      .trim();
    const heading = readLogHeading(first);
    if (!heading) return [];
    const { day: date, ...said } = heading;
    const matches = marks.some((mark) => text.includes(mark)) || nameKey(said.title) === title;
    return matches ? { line, date, ...said, text: shorten(text, 1000) } : [];
  });
  return entries.slice(-50).reverse();
}

/** `A..B`, `A..` for the file on disk, or `A` for what A changed. Each is a version number or a commit. */
async function diffOf(
  repository: Repository,
  {
    view,
    path,
    versions,
    viewAt,
  }: { view: View; path: string; versions: Version[]; viewAt: ViewAt },
  range: string,
): Promise<string> {
  const sideOf = async (name: string): Promise<{ path: string; bytes: Buffer | undefined }> => {
    if (name === '') return { path, bytes: await view.snapshot.read(path) };
    if (name === '0') return { path, bytes: undefined };
    const commit =
      versions.find(({ version }) => String(version) === name)?.commit ??
      (await repository.commitId(name));
    if (!commit)
      throw new VaultError(
        'not_found',
        `"${name}" is neither a commit nor a version of ${path}, which has ${versions.length}.`,
      );
    const then = await viewAt(commit);
    const old = [
      versions.find((version) => version.commit === commit)?.path,
      path,
      ...versions.map((version) => version.path),
    ].find((one) => one && then.files.has(one));
    return {
      path: old ?? path,
      bytes: old === undefined ? undefined : await then.snapshot.read(old),
    };
  };
  const [from = '', to] = range.split('..');
  const earlier = /^\d{1,6}$/.test(from) ? String(Number(from) - 1) : `${from}^`;
  const after = await sideOf(to ?? from);
  const before =
    to === undefined ? await sideOf(earlier).catch(() => sideOf('0')) : await sideOf(from);
  return (await import('../../store/preview.js')).fileDiff(before, after);
}
