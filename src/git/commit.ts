// A commit in separate steps. Its id is known before the branch moves, and the branch moves only
// if nobody else has moved it, which `git commit` offers no way to ask for.
import {
  copyFileSync,
  existsSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { allEnded } from '../collections.js';
import { VaultError } from '../errors.js';
import { hookPath, runHook } from './hooks.js';
import type { EntryUpdates } from './listing.js';
import { withScratch } from './scratch.js';
import type { Repository } from './repository.js';
import { isOn, standInIdentity, type Settings } from './settings.js';

interface CommitRequest {
  parents: readonly string[];
  /** What the updates are laid over. By default, the first parent. */
  tree?: string;
  /** They may still be on their way. */
  updates: EntryUpdates | Promise<EntryUpdates>;
  message: string;
  settings: Settings;
  /** An empty folder for the temporary index and message. */
  scratch: string;
  /** A file on the same disk that `temporaryIndex` is making, and that may be taken over. */
  prepared?: Promise<string | undefined>;
  /** True of a hook file that is known to do nothing here. */
  isIdle?: (hook: string) => boolean;
}

interface BuiltCommit {
  id: string;
  /** A hook changed what was staged. */
  restaged: boolean;
}

/** Builds the commit on a temporary index, through the user's hooks and signing settings. */
export async function buildCommit(
  repository: Repository,
  request: CommitRequest,
): Promise<BuiltCommit> {
  const { parents, settings, scratch } = request;
  const index = join(scratch, 'index');
  const messageFile = join(scratch, 'COMMIT_EDITMSG');
  // VAULT_CHECKED tells our own hooks that the rules have already judged this index.
  const env = { ...standInIdentity(settings), GIT_INDEX_FILE: index, VAULT_CHECKED: index };
  const [updates, prepared] = await allEnded([request.updates, request.prepared]);
  if (prepared) renameSync(prepared, index);
  else await temporaryIndex(repository, index, request.tree ?? parents[0]);
  await updateIndex(repository, updates, env);
  writeFileSync(messageFile, request.message);
  const ours = readFileSync(index);

  const hooks = {
    [parents.length > 1 ? 'pre-merge-commit' : 'pre-commit']: [],
    'prepare-commit-msg': [messageFile, 'message'],
    'commit-msg': [messageFile],
  };
  for (const [name, args] of Object.entries<string[]>(hooks)) {
    if (!mayHaveHook(repository, settings, name, request.isIdle)) continue;
    const { ok, stdout, stderr } = await runHook(repository, name, args, {
      ...env,
      GIT_EDITOR: ':',
    });
    const said = `${stdout.toString()}${stderr}`.trim();
    if (!ok) {
      throw new VaultError(
        'hook_refused',
        `The ${name} hook refused the commit, so nothing was changed.\n${said}`.trim(),
      );
    }
  }
  const restaged = !readFileSync(index).equals(ours);
  // Looking for every blob would take longer than the rest. Ours were stored a moment ago.
  const tree = (await repository.run(['write-tree', '--missing-ok'], { env })).trim();
  const flags = [
    ...parents.flatMap((parent) => ['-p', parent]),
    ...(isOn(settings, 'commit.gpgsign') ? ['-S'] : []),
  ];
  const input = readFileSync(messageFile);
  const { ok, stdout, stderr } = await repository.attempt(['commit-tree', ...flags, tree], {
    env,
    input,
  });
  if (ok) return { id: stdout.toString().trim(), restaged };
  const advice = flags.includes('-S') ? ' commit.gpgsign is on: check your signing key.' : '';
  throw new VaultError(
    'git_failed',
    `git could not make the commit, so nothing was changed.${advice}\n${stderr}`,
  );
}

/** A commit's tree with some entries changed. */
export function treeWith(
  repository: Repository,
  commit: string | undefined,
  updates: EntryUpdates,
): Promise<string> {
  if (commit && updates.size === 0) return Promise.resolve(commit);
  return withScratch(async (scratch) => {
    const env = { GIT_INDEX_FILE: join(scratch, 'index') };
    await temporaryIndex(repository, env.GIT_INDEX_FILE, commit);
    await updateIndex(repository, updates, env);
    return (await repository.run(['write-tree'], { env })).trim();
  });
}

/** Makes `file` an index that holds `commit`, keeping what the real one knows of unchanged files. */
export async function temporaryIndex(
  repository: Repository,
  file: string,
  commit: string | undefined,
): Promise<void> {
  const real = repository.location.indexFile;
  if (commit && existsSync(real)) {
    const { atime, mtime } = statSync(real);
    copyFileSync(real, file);
    // git distrusts entries as new as the index itself, so the copy keeps the original's time.
    utimesSync(file, atime, mtime);
  }
  const args = commit ? ['-i', '--reset', commit] : ['--empty'];
  await repository.run(['read-tree', ...args], { env: { GIT_INDEX_FILE: file } });
}

export async function updateIndex(
  repository: Repository,
  updates: EntryUpdates,
  env?: NodeJS.ProcessEnv,
): Promise<void> {
  if (updates.size === 0) return;
  const { prefix, algorithm } = repository.location;
  const removed = { mode: '0', id: '0'.repeat(algorithm === 'sha1' ? 40 : 64) };
  const lines = [...updates].map(
    ([path, { mode, id } = removed]) => `${mode} ${id}\t${prefix}${path}\0`,
  );
  await repository.run(['update-index', '-z', '--index-info'], { input: lines.join(''), env });
}

/** Fails when HEAD is no longer at `from`. */
export async function moveHead(
  repository: Repository,
  move: { from: string | undefined; to: string; reason: string },
  settings: Settings,
): Promise<void> {
  const args = ['update-ref', '-m', `commit: ${move.reason}`, 'HEAD', move.to, move.from ?? ''];
  await repository.run(args, { env: standInIdentity(settings) });
}

/** New entries know nothing of their files yet, and would be read again by every later command. */
export async function refreshIndex(repository: Repository): Promise<void> {
  await repository.attempt(['update-index', '-q', '--unmerged', '--refresh']);
}

/** What `git commit` does once the branch has moved. None of it can fail the commit. */
export async function afterCommit(
  repository: Repository,
  settings: Settings,
  commit: string,
): Promise<void> {
  if (mayHaveHook(repository, settings, 'post-commit'))
    await runHook(repository, 'post-commit', [], {});
  // One commit in sixteen is often enough to keep loose objects in check.
  if (commit.startsWith('0')) await repository.attempt(['gc', '--auto', '--quiet']);
}

function mayHaveHook(
  repository: Repository,
  settings: Settings,
  name: string,
  isIdle?: CommitRequest['isIdle'],
): boolean {
  const configured = [...settings.keys()].some((key) => key.startsWith('hook.'));
  return configured || (existsSync(hookPath(repository, name)) && !isIdle?.(name));
}
