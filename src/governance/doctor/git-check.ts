import { existsSync } from 'node:fs';
import { shallowCommits, unfinishedCommand } from '../../git/history.js';
import { gitVersion } from '../../git/porcelain.js';
import { lacksIdentity, NO_IDENTITY } from '../../git/settings.js';
import type { Check, Problem } from './check.js';

const OLDEST_GIT = { major: 2, minor: 30 };

export const gitCheck: Check = {
  name: 'git',
  well: 'ready to commit',
  async run({ root, repository }) {
    if (!repository)
      return [
        {
          severity: 'error',
          message: 'The vault is not in a git repository.',
          remedy: 'Run `vault-tools init`.',
        },
      ];
    const { major, minor } = await gitVersion(root);
    const command = unfinishedCommand(repository);
    const lock = `${repository.location.indexFile}.lock`;
    const problems: [present: unknown, Problem['severity'], message: string, remedy: string][] = [
      [
        major * 1000 + minor < OLDEST_GIT.major * 1000 + OLDEST_GIT.minor,
        'error',
        `git ${major}.${minor} is too old.`,
        `Install ${OLDEST_GIT.major}.${OLDEST_GIT.minor} or later.`,
      ],
      [
        !(await repository.head()),
        'warning',
        'Nothing is committed yet.',
        'Run `vault-tools init`.',
      ],
      [
        command,
        'warning',
        `A ${command ?? ''} is in progress, so the tool cannot commit.`,
        `Finish it, or run \`git ${command ?? ''} --abort\`.`,
      ],
      [
        existsSync(lock),
        'warning',
        `${lock} exists, so nothing can be committed.`,
        'Delete it if no git command is running.',
      ],
      [await lacksIdentity(repository), 'warning', ...NO_IDENTITY],
      [
        shallowCommits(repository).size > 0,
        'warning',
        'The clone is shallow, so older history cannot be read.',
        'Run `git fetch --unshallow`.',
      ],
    ];
    return problems.flatMap(([present, severity, message, remedy]) =>
      present ? { severity, message, remedy } : [],
    );
  },
};
