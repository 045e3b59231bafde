import {
  chmodSync,
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { VaultError } from '../errors.js';
import { MODES } from '../git/trees.js';
import type { Content } from '../vault/snapshot.js';
import { statOf } from '../vault/disk.js';

/** Where a vault path is on disk. No path leaves the vault, enters .git or passes through a link. */
export function diskPath(root: string, path: string): string {
  const steps = path.split('/');
  if (steps.some((step) => /^(\.{0,2}|\.git[. ]*|git~1)$|[\\\0]/i.test(step))) {
    throw new VaultError('outside_vault', `${path} is not a path inside the vault.`);
  }
  let place = root;
  for (const [index, step] of steps.entries()) {
    place = join(place, step);
    const stats = statOf(place);
    const here = steps.slice(0, index + 1).join('/');
    const last = index === steps.length - 1;
    if (stats?.isSymbolicLink()) {
      throw new VaultError(
        'outside_vault',
        `${here} is a symbolic link, and nothing is written through one.`,
      );
    }
    if (stats && stats.isDirectory() === last) {
      throw new VaultError(
        'exists',
        `${path} cannot be written: ${here} is a ${last ? 'folder' : 'file'}.`,
      );
    }
  }
  return place;
}

export function readIfThere(file: string): Buffer | undefined {
  return statOf(file)?.isFile() ? readFileSync(file) : undefined;
}

/** Whether a file has exactly these bytes. It is read piece by piece, so no memory is taken for it. */
export function holds(file: string, bytes: Buffer): boolean {
  if (statOf(file)?.size !== bytes.length) return false;
  const [descriptor, piece] = [openSync(file, 'r'), Buffer.allocUnsafe(1 << 16)];
  try {
    for (let at = 0; ;) {
      const count = readSync(descriptor, piece);
      if (count === 0) return at === bytes.length;
      if (!piece.subarray(0, count).equals(bytes.subarray(at, (at += count)))) return false;
    }
  } finally {
    closeSync(descriptor);
  }
}

export function temporaryBeside(file: string): string {
  return join(dirname(file), '.vault-tools-writing');
}

/** Readers see the old content or the new, never a part. Permissions stay as they were. */
export function replaceFile(file: string, content: Content | undefined): void {
  if (!content) {
    rmSync(file, { force: true });
    return;
  }
  const temporary = temporaryBeside(file);
  const old = statOf(file);
  mkdirSync(dirname(file), { recursive: true });
  try {
    rmSync(temporary, { force: true });
    writeFileSync(temporary, content.bytes, {
      mode: content.mode === MODES.executable ? 0o777 : 0o666,
    });
    if (old) chmodSync(temporary, old.mode & 0o777);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** git hashes a file again on every command for as long as it is from the same second as the index. */
export function backdate(file: string): void {
  const now = Date.now() / 1000;
  utimesSync(file, now, now - 1);
}

/** Removes the folders above a removed file for as long as they are empty, as git does. */
export function pruneFolders(root: string, path: string): void {
  try {
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder))
      rmdirSync(join(root, folder));
  } catch {
    // The first folder with something in it ends the climb.
  }
}
