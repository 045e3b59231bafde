import { existsSync, readFileSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { systemCode, VaultError } from '../../errors.js';
import { isInside } from '../../git/repository.js';
import { formatBytes, LIMITS } from '../../limits.js';
import { realPath } from '../../vault/locate.js';
import type { Origin } from '../../vault/reference.js';
import { isDeniedPath } from '../../vault/safeguards.js';

/** From where the call was aimed, from where it was made, or from the vault's root. */
export function locateFile(origin: Origin, name: string): string {
  const file = fileNamed(origin, name);
  // The folders that hold the vault itself say nothing about the file.
  const paths = [file, realPath(file)].map((one) => relative(origin.root, one));
  if (!paths.some(isDeniedPath)) return file;
  throw new VaultError(
    'rule_violation',
    `${name} is of a kind that holds secrets, so it was not read. If it holds none, copy it to another name.`,
  );
}

function fileNamed(origin: Origin, name: string): string {
  const { cwd, root, confined } = origin;
  const folders = confined ? [root, cwd] : [cwd, process.cwd(), root];
  const file =
    folders.map((folder) => resolve(folder, name)).find(existsSync) ??
    resolve(folders[0] ?? cwd, name);
  if (
    !confined ||
    (isInside(root, realPath(file)) &&
      !/[\\/]\.git([\\/]|$)/i.test(realPath(file).slice(root.length)))
  )
    return file;
  throw new VaultError(
    'outside_vault',
    `${name} is outside the vault, and out of reach from here. Put it in raw/ first, or ingest its content as \`text\`.`,
  );
}

/** `name` is the file as the caller knows it, for messages. */
export function readSourceFile(file: string, name: string): Buffer {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) {
      throw new VaultError('invalid_input', `${name} is not a file. Name the file that you mean.`);
    }
    if (stats.size > LIMITS.sourceBytes) {
      const message = `${name} is ${formatBytes(stats.size)}, and the limit for a source is ${formatBytes(LIMITS.sourceBytes)}. Split it.`;
      throw new VaultError('too_large', message);
    }
    return readFileSync(file);
  } catch (error) {
    const code = systemCode(error);
    if (code === undefined) throw error;
    if (code !== 'ENOENT' && code !== 'ENOTDIR')
      throw new VaultError('unreadable', `${name} cannot be read (${code}).`);
    const advice = /^https?:/i.test(name)
      ? ' Nothing is downloaded: save the page, and ingest the file.'
      : '';
    throw new VaultError('not_found', `There is no file ${name}.${advice}`);
  }
}
