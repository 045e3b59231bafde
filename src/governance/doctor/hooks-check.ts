import { join } from 'node:path';
import { temporaryIndex, updateIndex } from '../../git/commit.js';
import { hookPath, runHook } from '../../git/hooks.js';
import type { Repository } from '../../git/repository.js';
import { withScratch } from '../../git/scratch.js';
import { readSettings } from '../../git/settings.js';
import { MODES } from '../../git/trees.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { OVERRIDES } from '../../rules/overrides.js';
import { PROBE } from '../../vault/layout.js';
import { installHooks, isInstalled } from '../setup/hooks.js';
import { HOOKS } from '../setup/scaffold.js';
import { driverConfig, missingAttributes } from '../sync/driver.js';
import type { Check } from './check.js';

export const hooksCheck: Check = {
  name: 'hooks',
  well: ({ readOnly }) =>
    readOnly
      ? 'installed, and not tried in a read-only vault'
      : 'installed, and they refuse a bad commit',
  async run({ repository, readOnly }) {
    if (!repository)
      return [
        {
          severity: 'error',
          message: 'Without git, no hook can run.',
          remedy: 'Run `vault-tools init`.',
        },
      ];
    const mend = { remedy: 'Run `vault-tools init-hooks`.', fix: () => installHooks(repository) };
    const absent = HOOKS.filter((name) => !isInstalled(repository, name));
    if (absent.length > 0) {
      const message = `Not installed, or not executable, in ${repository.location.hooksDirectory}: ${absent.join(', ')}.`;
      return [{ severity: 'error', message, ...mend }];
    }
    // The trial leaves an object in the repository.
    for (const name of readOnly ? [] : ['pre-commit', 'pre-merge-commit']) {
      const { refused, said } = await tryBadCommit(repository, name);
      if (refused && said.includes(PROBE)) continue;
      const message = refused
        ? `The ${name} hook fails before it checks anything: ${shorten(oneLine(said), 300)}`
        : `The ${name} hook let a commit that breaks the rules through.`;
      const remedy = `${mend.remedy} If that does not help, look for an early exit in ${hookPath(repository, name)} and .vault/hooks/.`;
      return [{ severity: 'error', message, remedy, fix: mend.fix }];
    }
    const settings = await readSettings(repository);
    const driven =
      missingAttributes(repository).length === 0 &&
      Object.keys(driverConfig(repository)).every((key) => settings.has(key));
    return driven
      ? []
      : [
          {
            severity: 'warning',
            message:
              'The merge driver is not installed, so `git merge` will conflict in the index and the log.',
            ...mend,
          },
        ];
  },
};

/** Has git run the hook on a temporary index that holds a page and a protected file it must refuse. */
function tryBadCommit(
  repository: Repository,
  name: string,
): Promise<{ refused: boolean; said: string }> {
  return withScratch(async (scratch) => {
    const noOverrides = Object.fromEntries(
      Object.values(OVERRIDES).map((variable) => [variable, '']),
    );
    const env = { ...noOverrides, GIT_INDEX_FILE: join(scratch, 'index') };
    await temporaryIndex(repository, env.GIT_INDEX_FILE, await repository.head());
    const id = (
      await repository.run(['hash-object', '-w', '--stdin'], { input: 'No frontmatter.\n' })
    ).trim();
    await updateIndex(
      repository,
      new Map(['wiki/', '.vault/'].map((folder) => [folder + PROBE, { id, mode: MODES.file }])),
      env,
    );
    const { ok, stdout, stderr } = await runHook(repository, name, [], env);
    return { refused: !ok, said: stdout.toString() + stderr };
  });
}
