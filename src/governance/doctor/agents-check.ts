import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { toVaultError } from '../../errors.js';
import { placeAt } from '../../git/repository.js';
import { attempt } from '../../git/run.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { OVERRIDES } from '../../rules/overrides.js';
import { activeRules } from '../../rules/settings.js';
import { CONFIG } from '../../vault/layout.js';
import { loadRegistry } from '../../vault/registry.js';
import type { Workspace } from '../../vault/workspace.js';
import { starterFor } from '../wiring/command.js';
import { carryOut, textOf } from '../wiring/files.js';
import { AGENTS } from '../wiring/names.js';
import { placesOf } from '../wiring/places.js';
import { hooksTurnedOff, hookWords, planWiring, type Wiring } from '../wiring/plan.js';
import { projectAt } from '../wiring/setup.js';
import type { Check, Problem } from './check.js';

/** Those agents whose settings mention the tool, here or for the user. */
function wirings({ root }: Workspace, cwd: string): Wiring[] {
  const projects = new Set([projectAt(cwd, root), projectAt(root, root), undefined]);
  return [...projects].flatMap((project) =>
    AGENTS.flatMap((agent) => {
      const { hooks, server } = placesOf(agent, project);
      // ~/.claude.json names the servers of single projects too.
      const served = project !== undefined && /"mcp",\s*"--agent"/.test(textOf(server));
      return served || textOf(hooks).includes(` --agent ${agent}`) ? { agent, project, root } : [];
    }),
  );
}

export function agentsCheck(cwd: string): Check {
  return {
    name: 'agents',
    well(workspace) {
      const names = wirings(workspace, cwd).map(({ agent, project }) =>
        project ? agent : `${agent} (global)`,
      );
      return names.length > 0
        ? `${names.join(', ')}: wired, and the hook refuses a bad edit`
        : 'none is set up; `vault-tools setup claude` wires one';
    },
    async run(workspace) {
      const problems = await Promise.all(
        wirings(workspace, cwd).map((one) => problemsOf(workspace, one)),
      );
      return [...registryProblems(), ...problems.flat()];
    },
  };
}

function registryProblems(): Problem[] {
  return loadRegistry()
    .all.filter(({ path }) => !existsSync(path))
    .map(({ name, path }) => ({
      severity: 'warning',
      message: `The vault "${name}" is registered at ${path}, and that folder is gone.`,
      remedy: `Restore it, or run \`vault-tools vaults remove ${name}\`.`,
    }));
}

async function problemsOf(workspace: Workspace, wiring: Wiring): Promise<Problem[]> {
  const { agent, project, root } = wiring;
  const again = `Run \`vault-tools setup ${agent}${project ? '' : ' --global'}\``;
  const { hooks, server } = placesOf(agent, project);
  const warning = (message: string, remedy: string): Problem => ({
    severity: 'warning',
    message,
    remedy,
  });
  let rewrites;
  try {
    rewrites = await planWiring(wiring);
  } catch (error) {
    return [warning(toVaultError(error).message, `${again} afterwards.`)];
  }
  // The pointers to the vault's skills are made anew when a session starts.
  const stale = rewrites.filter(
    ({ file }) => file === hooks || file === server || /vault-\w+(.SKILL)?\.md$/.test(file),
  );
  if (stale.length > 0) {
    const files = stale.map(({ file }) => (project ? relative(project, file) : file)).join(', ');
    const fix = project === undefined ? undefined : () => Promise.resolve(rewrites).then(carryOut);
    return [
      {
        ...warning(`The wiring of ${agent} is incomplete or out of date in ${files}.`, `${again}.`),
        fix,
      },
    ];
  }
  const off = hooksTurnedOff(wiring);
  if (off) return [warning(`${off} turns all hooks of ${agent} off.`, 'Remove that setting.')];
  const guarded = activeRules((await workspace.view()).policy).some(
    ({ rule, severity }) => rule.id === 'HR-011' && severity === 'error',
  );
  // The command is ours, and the same as in the settings. Nothing that they say is run.
  const command = `${starterFor(agent, project, root).shell} ${hookWords(wiring, 'pre-tool-use')}`;
  const input = JSON.stringify({
    cwd: root,
    tool_name: 'Write',
    tool_input: { file_path: join(root, CONFIG), content: '' },
  });
  const env = {
    ...Object.fromEntries(Object.values(OVERRIDES).map((name) => [name, ''])),
    CLAUDE_PROJECT_DIR: project,
  };
  const { stdout, stderr } = await attempt(placeAt(project ?? root), 'bash', ['-c', command], {
    input,
    env,
  });
  if (stdout.includes('HR-011') || !guarded) return [];
  return [
    warning(
      `The hook of ${agent} let a bad edit through. ${shorten(oneLine(stderr), 300)}`.trim(),
      `Run \`vault-tools init-hooks\`. ${again}.`,
    ),
  ];
}
