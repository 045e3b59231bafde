// Rewriting history, by git-filter-repo.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VaultError } from '../errors.js';
import { mergeBase, shallowCommits } from './history.js';
import type { Repository } from './repository.js';

export async function requireRewritable(repository: Repository): Promise<void> {
  const refuse = (code: 'unsupported' | 'busy', message: string): never => {
    throw new VaultError(code, `${message} Nothing was changed.`);
  };
  if (!(await repository.attempt(['filter-repo', '--version'])).ok)
    refuse(
      'unsupported',
      'Rewriting history takes git-filter-repo, which is not installed. Install it (`apt install git-filter-repo`, `brew install git-filter-repo`), or leave out --purge.',
    );
  if (shallowCommits(repository).size > 0)
    refuse('unsupported', 'This clone is shallow. Run `git fetch --unshallow` first.');
  if (await repository.run(['status', '--porcelain', '--untracked-files=no']))
    refuse('busy', 'Rewriting history would lose your uncommitted edits. Commit them first.');
  if (await repository.commitId('refs/stash'))
    refuse(
      'busy',
      'A stash may hold the text, and would not survive. Apply or drop what `git stash list` shows.',
    );
  if (
    (await repository.run(['worktree', 'list', '--porcelain'])).match(/^worktree /gm)?.length !== 1
  )
    refuse(
      'busy',
      'Another work tree keeps the old history. Remove what `git worktree list` shows.',
    );
}

export interface Rewrite {
  /** Where something must change. What comes before them all keeps its ids and signatures. */
  commits: readonly string[];
  /** Taken out of every commit. */
  paths: readonly string[];
  /** In these, and in every message, each of the texts is replaced. */
  blobs: readonly string[];
  texts: readonly string[];
  replacement: string;
}

/** The texts reach Python as data in a file, never as code. */
const LOAD = `
import functools, json, os
if 'plan' not in globals(): globals()['plan'] = json.load(open(os.environ['VAULT_REWRITE'], encoding='utf-8'))
erase = lambda data: functools.reduce(lambda rest, text: rest.replace(text.encode(), plan['replacement'].encode()), plan['texts'], data)
`;

export async function rewriteHistory(repository: Repository, rewrite: Rewrite): Promise<void> {
  const { gitDirectory, prefix } = repository.location;
  const commits = [...new Set(rewrite.commits)];
  const plan = join(gitDirectory, 'vault-rewrite.json');
  try {
    if (commits.length > 0) {
      const base = await mergeBase(repository, commits);
      const kept = base && (await repository.commitId(`${base}^`));
      const holding = [
        'for-each-ref',
        '--format=%(if)%(symref)%(then)%(else)%(refname)%(end)',
        ...commits.map((id) => `--contains=${id}`),
      ];
      const refs = (await repository.run(holding)).split('\n').filter(Boolean);
      writeFileSync(plan, JSON.stringify(rewrite), { mode: 0o600 });
      const flags = [
        ...[
          '--force',
          '--quiet',
          '--partial',
          '--prune-empty=never',
          '--prune-degenerate=never',
          '--replace-refs=delete-no-add',
        ],
        ...['--invert-paths', ...rewrite.paths.map((path) => `--path=${prefix}${path}`)],
        `--blob-callback=${LOAD}if blob.original_id.decode() in plan['blobs']: blob.data = erase(blob.data)`,
        `--message-callback=${LOAD}return erase(message)`,
      ];
      await repository.run(
        ['filter-repo', ...flags, '--refs', ...refs, ...(kept ? [`^${kept}`] : [])],
        { env: { VAULT_REWRITE: plan } },
      );
    }
  } finally {
    rmSync(plan, { force: true });
  }
  for (const name of ['ORIG_HEAD', 'FETCH_HEAD', 'COMMIT_EDITMSG', 'filter-repo'])
    rmSync(join(gitDirectory, name), { force: true, recursive: true });
  await repository.run(['reflog', 'expire', '--expire=now', '--all']);
  await repository.run(['gc', '--quiet', '--prune=now']);
}
