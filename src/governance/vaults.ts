// Naming vaults, in the user's own registry.
import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { remoteKey, remoteKeysAt } from '../git/addresses.js';
import { MODES } from '../git/trees.js';
import { replaceFile } from '../store/disk.js';
import { withLock } from '../store/lock.js';
import { existingFolder, isVault, realPath, repositoryAbove } from '../vault/locate.js';
import {
  GLOBAL,
  PROJECT,
  readRegistry,
  registryFile,
  requireRegistered,
  VAULT_NAME,
  type Registered,
} from '../vault/registry.js';
import { userFolder } from '../vault/user-folders.js';
import type { Workspace } from '../vault/workspace.js';

export interface AddRequest extends Partial<Pick<Registered, 'kind' | 'access' | 'global'>> {
  name: string;
  dir?: string;
  remote?: string[];
  project?: string[];
  source?: string;
  dryRun?: boolean;
}

export async function addVault(
  workspace: Workspace,
  cwd: string,
  request: AddRequest,
): Promise<Registered> {
  const { source, dryRun } = request;
  const name = request.name.toLowerCase();
  if (!VAULT_NAME.test(name) || name === PROJECT)
    throw new VaultError(
      'invalid_input',
      `A vault's name has 2 to 40 letters, digits or hyphens, starts with a letter, and is not "${PROJECT}".`,
    );
  if (source !== undefined && (request.kind ?? 'code-reference') !== 'code-reference')
    throw new VaultError('invalid_input', '--source goes with --kind code-reference.');
  const global = request.global === true || name === GLOBAL;
  const folder = request.dir === undefined ? workspace.root : resolve(cwd, request.dir);
  const projects = (request.project ?? []).map((one) => existingFolder(resolve(cwd, one)));
  othersThan({ name, path: realPath(folder), global }, readRegistry());
  if (source !== undefined && !dryRun)
    await (await import('./code-reference.js')).makeCodeReference(folder, source, cwd);

  const path = source !== undefined && dryRun ? folder : existingFolder(folder);
  const kind = source === undefined ? kindOf(path, request.kind) : 'code-reference';
  const plain = source === undefined && !isVault(path);
  // A vault inside a code repository is that repository's.
  const top = plain || global ? undefined : repositoryAbove(path);
  if (top !== undefined && top !== path && source === undefined) projects.push(top);
  const remotes = [
    ...[...(request.remote ?? []), ...(source === undefined ? [] : [source])].map(remoteKey),
    ...(await Promise.all(projects.map(remoteKeysAt))).flat(),
  ];
  const entry: Registered = {
    name,
    path,
    kind,
    access: request.access ?? (plain ? 'read' : 'write'),
    ...(global && { global }),
    ...(remotes.length > 0 && { remotes: [...new Set(remotes)] }),
    ...(projects.length > 0 && { projects: [...new Set(projects)] }),
  };
  if (plain && entry.access === 'write')
    workspace.notify(`Commands can write to ${path} once \`init --adopt\` has made it a vault.`);
  return changeRegistry(dryRun, (all) => {
    // Adding a vault again changes what is given, and keeps the rest.
    const old = all.find((one) => one.name === name);
    const now = { ...old, ...entry, access: request.access ?? old?.access ?? entry.access };
    return [[...othersThan(now, all), now], now];
  });
}

function kindOf(path: string, given: Registered['kind'] | undefined): Registered['kind'] {
  const obsidian = existsSync(join(path, '.obsidian'));
  const kind = given ?? (isVault(path) ? 'vault' : obsidian ? 'obsidian' : 'folder');
  if (kind === 'code-reference' && !existsSync(join(path, '.gitmodules')))
    throw new VaultError(
      'invalid_input',
      `${path} has no submodule. Name the repository to study with --source.`,
    );
  if ((kind === 'vault' || kind === 'code-reference') && !isVault(path))
    throw new VaultError(
      'not_a_vault',
      `${path} is not a vault. Run \`vault-tools init\` there, or add it with --kind folder.`,
    );
  return kind;
}

function othersThan(
  { name, path, global }: Pick<Registered, 'name' | 'path' | 'global'>,
  all: readonly Registered[],
): Registered[] {
  const others = all.filter((one) => one.name !== name || realPath(one.path) !== path);
  const clash = others.find(
    (one) => one.name === name || realPath(one.path) === path || (global && one.global),
  );
  if (!clash) return others;
  throw new VaultError(
    'exists',
    `${clash.path} is registered as "${clash.name}"${clash.global ? ', the global vault' : ''}. Run \`vault-tools vaults remove ${clash.name}\` first.`,
  );
}

/** The folder itself is left as it is. */
export function removeVault(name: string, dryRun?: boolean): Promise<Registered> {
  return changeRegistry(dryRun, (all) => {
    const entry = requireRegistered(all, name);
    return [all.filter((one) => one !== entry), entry];
  });
}

async function changeRegistry(
  dryRun: boolean | undefined,
  change: (all: Registered[]) => [all: Registered[], changed: Registered],
): Promise<Registered> {
  if (dryRun) return change(readRegistry())[1];
  const file = realPath(registryFile());
  mkdirSync(dirname(file), { recursive: true });
  return withLock(userFolder('config'), () => {
    const [vaults, changed] = change(readRegistry());
    const bytes = Buffer.from(`${JSON.stringify({ version: 1, vaults }, undefined, 2)}\n`);
    replaceFile(file, { bytes, mode: MODES.file });
    return Promise.resolve(changed);
  });
}
