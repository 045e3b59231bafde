// Which vault a call made in some folder is about.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { isInside } from '../git/repository.js';
import { statOf } from './disk.js';
import { CONFIG } from './layout.js';
import type { Registered } from './registry.js';

export function existingFolder(folder: string): string {
  const real = realPath(resolve(folder));
  if (statOf(real)?.isDirectory()) return real;
  throw new VaultError('not_found', `There is no folder ${resolve(folder)}.`);
}

export function realPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path;
}

function firstAbove(start: string, test: (folder: string) => boolean): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (test(folder)) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

export function isVault(folder: string): boolean {
  return statOf(join(folder, '.vault'))?.isDirectory() === true;
}

/** The search stops at the top of a repository, as git's own does. */
export function vaultAbove(start: string): string | undefined {
  const end = firstAbove(start, (folder) => isVault(folder) || existsSync(join(folder, '.git')));
  return end !== undefined && isVault(end) ? end : undefined;
}

export function repositoryAbove(start: string): string | undefined {
  return firstAbove(start, (folder) => existsSync(join(folder, '.git')));
}

/** The innermost of those that hold this path. */
export function registeredAround(all: readonly Registered[], path: string): Registered | undefined {
  return all
    .filter((one) => isInside(realPath(one.path), path))
    .sort((a, b) => b.path.length - a.path.length)[0];
}

/** The folder to open: that of the project's vault, or else `start` itself. */
export async function projectVault(start: string, all: readonly Registered[]): Promise<string> {
  const above = vaultAbove(start);
  if (above !== undefined) return above;
  const [around, top] = [registeredAround(all, start), repositoryAbove(start)];
  if (around && (top === undefined || !isInside(realPath(around.path), top))) return around.path;
  // A submodule is a part of the project around it.
  const outer =
    top !== undefined && isSubmodule(top) ? await projectVault(dirname(top), all) : undefined;
  if (outer !== undefined && isVault(outer)) return outer;
  const named = await registeredFor(start, top, all);
  if (named.length > 1)
    throw new VaultError(
      'ambiguous',
      `This repository has several vaults: ${named.map(({ name }) => name).join(', ')}. Pick one with --vault.`,
    );
  const found = named[0] ? folderOfVault(named[0]) : top && (await vaultIn(top));
  return found ?? around?.path ?? start;
}

/** For an agent, which has its `usual` vault, or else the global one, where its folder has none. */
export async function projectOrGlobal(
  start: string,
  all: readonly Registered[],
  usual?: string,
): Promise<string> {
  const own = await projectVault(start, all);
  const global = all.find((one) => one.global);
  if (isVault(own) || registeredAround(all, own)) return own;
  return usual ?? (global ? folderOfVault(global) : own);
}

export function folderOfVault({ name, path }: Registered): string {
  if (statOf(realPath(path))?.isDirectory()) return path;
  throw new VaultError(
    'not_found',
    `The vault "${name}" is registered at ${path}, and that folder is gone. Restore it, or run \`vault-tools vaults remove ${name}\`.`,
  );
}

async function registeredFor(
  start: string,
  top: string | undefined,
  all: readonly Registered[],
): Promise<Registered[]> {
  const byFolder = all.filter(({ projects }) => projects?.some((one) => isInside(one, start)));
  if (byFolder.length > 0 || top === undefined || !all.some(({ remotes }) => remotes?.length))
    return byFolder;
  const own = await (await import('../git/addresses.js')).remoteKeysAt(top);
  return all.filter(({ remotes }) => remotes?.some((one) => own.includes(one)));
}

/** The only vault that a repository holds, other than as an example. */
async function vaultIn(top: string): Promise<string | undefined> {
  const found = (await (await import('../git/nearby.js')).trackedNamed(top, CONFIG))
    .filter((path) => !/(^|\/)(tests?|fixtures?|testdata|examples?|node_modules)\//.test(path))
    .map((path) => join(top, path.slice(0, -CONFIG.length - 1)))
    .filter(isVault);
  return found.length === 1 ? found[0] : undefined;
}

function isSubmodule(top: string): boolean {
  const link = join(top, '.git');
  return statOf(link)?.isFile() === true && /\/modules\//.test(readFileSync(link, 'utf8'));
}
