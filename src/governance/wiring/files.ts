// Files outside the vault's own history: an agent's settings, skills and commands.
import { existsSync, readFileSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { MODES } from '../../git/trees.js';
import { decode } from '../../markdown/encoding.js';
import { replaceFile } from '../../store/disk.js';
import { statOf } from '../../vault/disk.js';
import { realPath } from '../../vault/locate.js';

/** In every file that is ours to replace or remove. */
export const MARK =
  '<!-- Written by `vault-tools setup`. Remove this line to keep your own edits. -->';

export interface Rewrite {
  file: string;
  /** Undefined where there is no file. */
  before?: Buffer;
  after?: Buffer;
}

export function bytesOf(file: string): Buffer | undefined {
  return existsSync(file) ? readFileSync(file) : undefined;
}

export function textOf(file: string): string {
  return decode(bytesOf(file) ?? Buffer.alloc(0)).text;
}

export function isOurs(file: string): boolean {
  return textOf(file).includes(MARK);
}

/** Nothing, if the file is somebody else's or is like that already. */
export function ownFile(file: string, text: string | undefined): Rewrite[] {
  const before = bytesOf(file);
  if (before ? !isOurs(file) || textOf(file).replaceAll('\r\n', '\n') === text : text === undefined)
    return [];
  return [{ file, before, after: text === undefined ? undefined : Buffer.from(text) }];
}

/** Settings are often links into a repository of dotfiles, and stay links. */
export function carryOut(rewrites: readonly Rewrite[]): void {
  for (const { file, after } of rewrites) {
    const linked = realPath(file) !== file && statOf(file)?.isSymbolicLink();
    const bytes = after ?? (linked ? Buffer.from(file.endsWith('.json') ? '{}\n' : '') : undefined);
    replaceFile(realPath(file), bytes && { bytes, mode: MODES.file });
    try {
      for (
        let folder = dirname(file), left = bytes ? 0 : 3;
        left > 0 && !isTop(folder);
        left--, folder = dirname(folder)
      )
        rmdirSync(folder);
    } catch {
      // The first folder with something in it ends the climb.
    }
  }
}

function isTop(folder: string): boolean {
  return !/[\\/]\.(claude|codex|agents|cursor|copilot|github)([\\/][^\\/]+){0,2}$|[\\/]skills[\\/][^\\/]+$/.test(
    folder,
  );
}
