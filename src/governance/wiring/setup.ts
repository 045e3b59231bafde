import { homedir } from 'node:os';
import { VaultError } from '../../errors.js';
import { isInside } from '../../git/repository.js';
import { fileDiff } from '../../store/preview.js';
import { pathFrom } from '../../vault/disk.js';
import { existingFolder, registeredAround, repositoryAbove } from '../../vault/locate.js';
import { loadRegistry } from '../../vault/registry.js';
import { KEY_VARIABLE, secureAddress } from '../../vault/web-address.js';
import { refusalFor, type Workspace } from '../../vault/workspace.js';
import { starterFor } from './command.js';
import { bytesOf, carryOut, isOurs } from './files.js';
import type { Agent } from './names.js';
import { NEXT_STEPS, placesOf } from './places.js';
import { hasOwnServer, hooksTurnedOff, planRemoval, planWiring, type Wiring } from './plan.js';
import { globalRoot, standardFiles } from './skills.js';

export interface SetupRequest extends Pick<Wiring, 'agent' | 'level' | 'access' | 'server'> {
  global?: boolean;
  remove?: boolean;
  dryRun?: boolean;
}

export interface SetUp {
  agent: Agent;
  scope: 'project' | 'global';
  /** The files that changed, or would. A project's are relative to it. */
  results: { path: string; action: 'created' | 'changed' | 'removed' }[];
  /** What the user has yet to do in the agent. */
  steps?: string[];
  diff?: string;
}

/** The folder that an agent is started in. */
export function projectAt(cwd: string, root: string): string {
  const folder = existingFolder(cwd);
  return repositoryAbove(folder) ?? (isInside(root, folder) ? root : folder);
}

export async function setUp(
  workspace: Workspace,
  cwd: string,
  request: SetupRequest,
): Promise<SetUp> {
  const { agent, global, remove, dryRun, level, access } = request;
  const server =
    request.server && secureAddress(request.server, '--server').href.replace(/(\/mcp)?\/?$/, '');
  // It goes into a shell command.
  if (server && !/^[\w.:/-]+$/.test(server))
    throw new VaultError(
      'invalid_input',
      "--server must be a vault's plain address, such as https://memory.example.com/v/team.",
    );
  if (server) workspace.notify(`The agent needs its key in ${KEY_VARIABLE}.`);
  const known = server !== undefined || workspace.managed || workspace.registered !== undefined;
  if (!global && !remove && !known && globalRoot() === undefined) workspace.requireVault();
  const project = global ? undefined : projectAt(cwd, workspace.root);
  if (project === homedir())
    throw new VaultError(
      'invalid_input',
      "In your home folder, these would be the agent's settings for every project. Say so with --global.",
    );
  const closed = project && refusalFor(registeredAround(loadRegistry().all, project));
  if (closed) throw closed;
  const vault = workspace.picked ? workspace.registered?.name : undefined;
  const wiring = { agent, project, root: workspace.root, level, access, vault, server };
  const rewrites = await (remove ? planRemoval : planWiring)(wiring);
  const name = (file: string): string => (project ? pathFrom(project, file) : file);
  if (!dryRun) carryOut(rewrites);
  if (!remove) {
    const kept = [...standardFiles(agent, placesOf(agent, project)).keys()].filter(
      (file) => bytesOf(file) && !isOurs(file),
    );
    const off = hooksTurnedOff(wiring);
    workspace.notify(
      off && `${off} turns all hooks off, so these will not run.`,
      hasOwnServer(wiring)
        ? 'The vault-tools server in the settings is your own entry, and was left as it is.'
        : undefined,
      ...kept.map((file) => `${name(file)} is your own, and was left as it is.`),
      project && !starterFor(agent, project, workspace.root).portable
        ? 'The settings name this installation, so they work on this machine alone. To share them, put vault-tools on PATH and run this again.'
        : undefined,
    );
  }
  if (agent === 'copilot' && project === workspace.root && workspace.managed && rewrites.length > 0)
    workspace.notify('.github/ is protected: commit these with VAULT_ALLOW_PROTECTED=1.');
  const diffs = (dryRun ? rewrites : []).map(({ file, before, after }) => {
    const path = name(file).replace(/^\//, '');
    return fileDiff({ path, bytes: before }, { path, bytes: after });
  });
  return {
    agent,
    scope: global ? 'global' : 'project',
    results: rewrites.map(({ file, before, after }) => ({
      path: name(file),
      action: !before ? 'created' : after ? 'changed' : 'removed',
    })),
    ...(dryRun
      ? { diff: diffs.join('') }
      : !remove && rewrites.length > 0 && { steps: [NEXT_STEPS[agent]] }),
  };
}
