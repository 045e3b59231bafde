import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { isInside } from '../git/repository.js';
import { wikiAddress } from '../markdown/links.js';
import { pathFrom } from './disk.js';
import { idOf, skillPath } from './layout.js';
import { isRegular } from './snapshot.js';
import type { View } from './view.js';

export interface Origin {
  root: string;
  /** Where the caller stands, for paths typed relative to it. */
  cwd: string;
  /** No file outside the vault may be read. */
  confined?: boolean;
}

/** A path as typed, made relative to the vault. Empty for the vault itself. */
export function vaultPath({ root, cwd }: Origin, typed: string): string {
  const nearby = resolve(cwd, typed);
  const useNearby =
    isAbsolute(typed) || (existsSync(nearby) && isInside(root, realFolders(nearby)));
  const full = realFolders(useNearby ? nearby : resolve(root, typed.replaceAll('\\', '/')));
  const path = pathFrom(root, full);
  if (isInside(root, full) && !/(^|\/)\.git(\/|$)/i.test(path))
    return posix.normalize(path).replace(/^\.$/, '');
  throw new VaultError('outside_vault', `${typed} is outside the vault at ${root}.`);
}

/** Follows links in the folders that lead to a path, but not a link at its end. */
function realFolders(path: string): string {
  const folder = dirname(path);
  if (folder === path) return path;
  return join(
    existsSync(folder) ? realpathSync.native(folder) : realFolders(folder),
    basename(path),
  );
}

/** Finds the file that a path, id, title, alias or wikilink names. Never picks among several. */
export async function resolveReference(
  view: View,
  origin: Origin,
  ref: string,
): Promise<{ path: string; fragment?: string }> {
  const inside = /^!?\[\[(.*)\]\]$/.exec(ref.trim())?.[1];
  const address = wikiAddress(inside ?? ref);
  let found = inside === undefined ? await filesNamed(view, origin, ref.trim()) : [];
  const fragment = found.length === 0 ? address?.fragment : undefined;
  if (found.length === 0 && address?.target) found = await filesNamed(view, origin, address.target);

  const [path] = found;
  if (path === undefined) {
    const guess = await view.links.nearest(address?.target ?? ref);
    const advice = /fact-[\da-f]{10}/.test(ref)
      ? 'A fact is out of sight once it has expired or been forgotten, and to other roles than its own.'
      : guess
        ? `Did you mean ${guess}?`
        : 'Give a path, id, title or wikilink; `query` searches the text.';
    throw new VaultError('not_found', `Nothing in the vault is called "${ref}". ${advice}`);
  }
  if (found.length > 1) {
    const message = `"${ref}" could be ${found.slice(0, 10).join(' or ')}. Give the path.`;
    throw new VaultError('ambiguous', message, { candidates: found });
  }
  if (isRegular(view.files.get(path))) return { path, fragment };
  throw new VaultError(
    'outside_vault',
    `${path} is a symbolic link or submodule, which is never followed.`,
  );
}

async function filesNamed(view: View, origin: Origin, name: string): Promise<string[]> {
  if (name === '') return [];
  const titled = async (): Promise<string[]> => {
    const names = await view.names();
    return names.titled(name).length > 0 ? names.titled(name) : names.aliased(name);
  };
  let path: string;
  try {
    path = vaultPath(origin, name);
  } catch (error) {
    if ((await titled()).length === 0) throw error;
    return titled();
  }
  if (view.files.has(path)) return [path];
  // An id names a page, even where a source has the same name.
  const withId = name.includes('/')
    ? []
    : view.resolver.named(`${idOf(name)}.md`).filter((one) => view.isPage(one));
  if (withId.length > 0) return withId;
  if (view.files.has(skillPath(name))) return [skillPath(name)];
  const file = view.resolver.resolve(path || name, '');
  if (file.status === 'missing') return titled();
  return 'candidates' in file ? file.candidates : [file.path];
}
