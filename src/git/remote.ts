import { messageOf, VaultError } from '../errors.js';
import { withGit } from './porcelain.js';
import type { Repository } from './repository.js';
import { setLocalConfig, type Settings } from './settings.js';

export interface Upstream {
  remote: string;
  branch: string;
  /** The local ref that follows it. */
  tracking: string;
}

const RACE =
  /fetch first|non-fast-forward|cannot lock ref|failed to (update ref|lock)|incorrect old value|unable to update local ref|\.lock': File exists|stale info/;

/** The branch's upstream, or else the branch of the same name at `origin` or the only remote. */
export async function upstreamOf(
  repository: Repository,
  settings: Settings,
  wanted?: string,
): Promise<Upstream> {
  const local = (await repository.ask(['symbolic-ref', '--quiet', 'HEAD']))?.replace(
    'refs/heads/',
    '',
  );
  if (local === undefined)
    throw new VaultError('invalid_input', 'HEAD is on no branch. Run `git switch BRANCH` first.');
  const remotes = [...settings.keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  const configured = settings.get(`branch.${local}.remote`);
  const remote =
    wanted ??
    [configured, 'origin'].find((name) => remotes.includes(name ?? '')) ??
    (remotes.length === 1 ? remotes[0] : undefined);
  if (remote === undefined || !remotes.includes(remote)) {
    const advice =
      remotes.length > 0
        ? `Name one of: ${remotes.join(', ')}.`
        : 'Add one with `git remote add origin URL`.';
    throw new VaultError(
      'not_found',
      `There is no remote${wanted ? ` "${wanted}"` : ''} to sync with. ${advice}`,
    );
  }
  const followed = remote === configured ? settings.get(`branch.${local}.merge`) : undefined;
  const branch = followed?.replace('refs/heads/', '') ?? local;
  return { remote, branch, tracking: `refs/remotes/${remote}/${branch}` };
}

/** So that a plain `git push` works afterwards. An upstream that is set stays. */
export async function followUpstream(
  repository: Repository,
  settings: Settings,
  { remote, branch }: Upstream,
): Promise<void> {
  if (
    settings.has(`branch.${branch}.remote`) ||
    (await repository.ask(['branch', '--show-current'])) !== branch
  )
    return;
  await setLocalConfig(repository, {
    [`branch.${branch}.remote`]: remote,
    [`branch.${branch}.merge`]: `refs/heads/${branch}`,
  });
}

/** `lost` means that somebody else got there first, and that trying again may work. */
type Exchange = 'done' | 'lost' | 'absent';

export function fetchBranch(
  repository: Repository,
  { remote, branch, tracking }: Upstream,
): Promise<Exchange> {
  return exchange(repository, remote, [
    'fetch',
    '--verbose',
    '--no-tags',
    '--no-write-fetch-head',
    '--',
    remote,
    `+refs/heads/${branch}:${tracking}`,
  ]);
}

export function pushCommit(
  repository: Repository,
  { remote, branch }: Upstream,
  commit: string,
): Promise<Exchange> {
  return exchange(repository, remote, ['push', '--', remote, `${commit}:refs/heads/${branch}`]);
}

async function exchange({ place }: Repository, remote: string, args: string[]): Promise<Exchange> {
  const prompt = process.stdin.isTTY ? {} : { GIT_TERMINAL_PROMPT: '0' };
  try {
    await withGit({ ...place, env: { ...place.env, ...prompt, LC_ALL: 'C' } }, (git) =>
      git.raw(args),
    );
    return 'done';
  } catch (error) {
    const said = messageOf(error).replace(/^git failed: /, '');
    if (/couldn't find remote ref/.test(said)) return 'absent';
    if (RACE.test(said)) return 'lost';
    if (/\[remote rejected\]|failed to push some refs/.test(said)) {
      throw new VaultError(
        'hook_refused',
        `${remote} refused the push. Your commits are still here.\n${said}`,
      );
    }
    if (
      /Authentication failed|Permission denied|could not read Username|returned error: 40[13]/.test(
        said,
      )
    ) {
      throw new VaultError(
        'git_failed',
        `${remote} did not let you in. Your commits wait here.\n${said}`,
      );
    }
    throw new VaultError(
      'offline',
      `Offline: ${remote} cannot be reached. Your commits wait here for the next sync.\n${said}`,
    );
  }
}
