// What git leaves out of the work tree, and the files that decide it.
import { join } from 'node:path';
import type { Repository } from './repository.js';
import { records } from './run.js';

/** Those of the vault's paths that git ignores. The empty path is the vault itself. */
export async function ignoredAmong(
  repository: Repository,
  paths: readonly string[],
): Promise<string[]> {
  const start = `./${repository.location.prefix}`;
  const { stdout } = await repository.attempt(['check-ignore', '-z', '--stdin'], {
    input: paths.map((path) => `${start}${path}\0`).join(''),
    env: { GIT_LITERAL_PATHSPECS: '0' },
  });
  return records(stdout.toString()).map((path) => path.slice(start.length));
}

/** The files outside the vault's folder that can change how git sees it, whether they exist or not. */
export async function settingsFiles(repository: Repository): Promise<string[]> {
  const { top, commonDirectory, prefix } = repository.location;
  const {
    HOME = '',
    XDG_CONFIG_HOME = join(HOME, '.config'),
    GIT_CONFIG_GLOBAL,
  } = repository.place.env;
  const named = await repository.ask(['config', '--path', 'core.excludesFile']);
  const above = prefix
    .split('/')
    .slice(0, -1)
    .map((_, depth, steps) => join(top, ...steps.slice(0, depth)));
  return [
    ...['config', 'info/exclude', 'info/attributes'].map((name) => join(commonDirectory, name)),
    ...['config', 'ignore', 'attributes'].map((name) => join(XDG_CONFIG_HOME, 'git', name)),
    ...above.flatMap((folder) => [join(folder, '.gitignore'), join(folder, '.gitattributes')]),
    GIT_CONFIG_GLOBAL ?? join(HOME, '.gitconfig'),
    ...(named ? [named] : []),
  ];
}
