// How an agent's settings start the tool.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { isInside } from '../../git/repository.js';
import { CLI_PATH } from '../../package.js';
import { pathFrom } from '../../vault/disk.js';
import { realPath } from '../../vault/locate.js';
import { isOurLauncher, LAUNCHER, SPARE_LAUNCHER } from '../setup/scaffold.js';
import { quotedForShell } from '../../shell.js';
import type { Agent } from './names.js';

export const SERVER_NAME = 'vault-tools';

export interface Launch {
  command: string;
  args: string[];
}

export interface Starter {
  shell: string;
  launch(args: string[]): Launch;
  /** It works in a teammate's clone too. */
  portable: boolean;
}

const TOP = '$(git rev-parse --show-toplevel 2>/dev/null || pwd)';

/**
 * Project settings are shared, so they go through the vault's own launcher, or else PATH. The
 * user's own name this installation, because a desktop agent's PATH is short.
 */
export function starterFor(agent: Agent, project: string | undefined, root: string): Starter {
  const launcher = [SPARE_LAUNCHER, LAUNCHER]
    .map((path) => join(root, path))
    .find((file) => existsSync(file) && isOurLauncher(readFileSync(file, 'utf8')));
  if (project !== undefined && launcher !== undefined && isInside(project, launcher)) {
    const path = pathFrom(project, launcher);
    const top = agent === 'claude' ? `\${CLAUDE_PROJECT_DIR:-${TOP}}` : TOP;
    const shell = `bash "${top}/${path.replace(/["$`\\]/g, '\\$&')}"`;
    const variable = {
      claude: '${CLAUDE_PROJECT_DIR:-.}',
      cursor: '${workspaceFolder}',
      codex: '',
      copilot: '',
    }[agent];
    const launch = (args: string[]): Launch => ({
      command: 'bash',
      args: variable
        ? [`${variable}/${path}`, ...args]
        : ['-c', `exec ${shell} "$@"`, SERVER_NAME, ...args],
    });
    return { shell, launch, portable: true };
  }
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .find((folder) => existsSync(join(folder, SERVER_NAME)));
  // npm puts a package's own commands on PATH only while it runs one.
  const portable =
    project !== undefined && onPath !== undefined && !onPath.includes('node_modules');
  const [command, ...first] = portable ? [SERVER_NAME] : [process.execPath, realPath(CLI_PATH)];
  const home = agent === 'cursor' ? ['-C', '${workspaceFolder}'] : [];
  return {
    shell: portable ? command : [command, ...first].map(quotedForShell).join(' '),
    launch: (args) => ({ command, args: [...first, ...args, ...home] }),
    portable,
  };
}

export function isOurHook(command: unknown): boolean {
  return (
    typeof command === 'string' && /(vault-tools|cli\.cjs)\S* hook [a-z-]+ --agent /.test(command)
  );
}
