import { accessSync, constants } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from './repository.js';
import { attempt, type Outcome } from './run.js';

export function hookPath({ location }: Repository, name: string): string {
  return join(location.hooksDirectory, name);
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Runs a hook as git would. */
export async function runHook(
  repository: Repository,
  name: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<Outcome> {
  const command = ['hook', 'run', '--ignore-missing', name, '--', ...args];
  const outcome = await attempt(repository.place, 'git', command, { env });
  if (
    outcome.ok ||
    !/^git\b.*\bhook\b/.test(outcome.stderr) ||
    (await hasHookCommand(repository))
  ) {
    return outcome;
  }
  // Before 2.36, git cannot be asked to run a hook.
  const path = hookPath(repository, name);
  if (!isExecutable(path)) return { ...outcome, ok: true, stderr: '' };
  return attempt(repository.place, 'sh', ['-c', '"$0" "$@"', path, ...args], { env });
}

async function hasHookCommand(repository: Repository): Promise<boolean> {
  return /^hook$/m.test((await repository.ask(['--list-cmds=builtins'])) ?? '');
}
