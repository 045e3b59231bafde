// Setting a repository up, and talking to remotes. simple-git takes 45 ms to load and waits 50 ms on every command that
// prints nothing, so the calls made on each commit or query spawn git directly.
import { isAbsolute } from 'node:path';
import { simpleGit, type SimpleGit } from 'simple-git';
import { messageOf, VaultError } from '../errors.js';
import { placeAt, type Repository } from './repository.js';
import type { Place } from './run.js';

/** A remote that says nothing for this long is out of reach. */
const SILENCE_MILLISECONDS = 300_000;

export async function createRepository(folder: string): Promise<void> {
  await withGit(placeAt(folder), async (git) => {
    const { value: branch } = await git.getConfig('init.defaultBranch');
    await git.init([`--initial-branch=${branch ?? 'main'}`]);
  });
}

/** git refuses a local path as a submodule unless it is told that the user asked for one. */
export async function addSubmodule(
  repository: Repository,
  address: string,
  path: string,
): Promise<void> {
  const local = isAbsolute(address) || address.startsWith('file:');
  const allow = local ? { GIT_ALLOW_PROTOCOL: 'file' } : {};
  await repository.run(['submodule', 'add', '--quiet', '--', address, path], { env: allow });
}

export function gitVersion(folder: string): Promise<{ major: number; minor: number }> {
  return withGit(placeAt(folder), (git) => git.version());
}

export async function withGit<T>(place: Place, use: (git: SimpleGit) => Promise<T>): Promise<T> {
  try {
    const git = simpleGit({
      baseDir: place.cwd,
      allowEnvironment: Object.keys(place.env),
      timeout: { block: SILENCE_MILLISECONDS },
    });
    return await use(git.env(place.env));
  } catch (error) {
    throw new VaultError('git_failed', `git failed: ${messageOf(error).trim()}`);
  }
}
