// From what somebody typed to a file, or a symbol in one.
import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { VaultError } from '../errors.js';
import { isInside } from '../git/repository.js';
import { splitLines } from '../markdown/position.js';
import { codeFile, isCode, type CodeFile } from '../search/code/files.js';
import { hasGrammars, HOW_TO_INSTALL } from '../search/code/grammars.js';
import { grammarOf } from '../search/code/languages.js';
import {
  codeLinkText,
  readCodeLink,
  symbolsNamed,
  versionOfAll,
  type CodeLink,
} from '../search/code/links.js';
import type { CodeSymbol } from '../search/code/symbols.js';
import type { CodeBase } from '../vault/code-bases.js';
import { pathFrom } from '../vault/disk.js';
import { fileName } from '../vault/layout.js';
import { realPath } from '../vault/locate.js';
import { didYouMean } from '../vault/nearest.js';
import type { Workspace } from '../vault/workspace.js';

export interface CodeTarget {
  base: CodeBase;
  file: CodeFile;
  /** With the present version. */
  link: CodeLink;
  /** Empty for a whole file. */
  symbols: CodeSymbol[];
}

export async function baseNamed(workspace: Workspace, repo: string | undefined): Promise<CodeBase> {
  const bases = await workspace.codeBases();
  const base = await (repo === undefined ? bases.usual() : bases.named(repo));
  if (base) return base;
  throw new VaultError(
    'not_found',
    `There is no repository "${repo ?? ''}" on this machine. Run this in it, or register it: \`vault-tools vaults add ${repo ?? ''} DIR --kind folder\`.`,
  );
}

function pathIn({ top, view }: CodeBase, typed: string, cwd = top): string {
  const nearby = resolve(cwd, typed);
  const real = existsSync(nearby) ? realPath(nearby) : nearby;
  const path = pathFrom(
    top,
    isAbsolute(typed) || (existsSync(nearby) && isInside(top, real)) ? real : resolve(top, typed),
  );
  if (!isInside(top, resolve(top, path)))
    throw new VaultError('outside_vault', `${typed} is outside the repository at ${top}.`);
  if (isCode(view, path)) return path;
  if (view.files.has(path) || existsSync(resolve(top, path)))
    throw new VaultError(
      'not_found',
      `${typed} is not indexed as code: it is a folder, a link, ignored, generated, a part of the vault, or of a kind that holds secrets.`,
    );
  const all = view.files.paths.filter((one) => isCode(view, one));
  const namesakes = all.filter((one) => fileName(one) === fileName(path)).slice(0, 3);
  throw new VaultError(
    'not_found',
    `There is no file ${typed} in ${top}.${namesakes.length > 0 ? ` Did you mean ${namesakes.join(' or ')}?` : didYouMean(path, all)}`,
  );
}

/** `[REPO:]FILE`, `FILE::SYMBOL`, or `FILE:LINE` for the symbol there. */
export async function codeTarget(workspace: Workspace, typed: string): Promise<CodeTarget> {
  const [, rest = typed, line] = /^(.*[^:]):(\d+)$/.exec(typed) ?? [];
  const wanted = readCodeLink(rest);
  const base = await baseNamed(workspace, wanted.repo);
  const path = pathIn(base, wanted.path, workspace.cwd);
  const file = await codeFile(base.view, path);
  if (file.unreadable)
    throw new VaultError('unreadable', `${path} cannot be read as code. ${file.unreadable}`);
  const length = line === undefined ? 0 : splitLines(await base.view.text(path)).length;
  if (Number(line) > length || Number(line) === 0)
    throw new VaultError('not_found', `${path} has no line ${line ?? ''}. It has ${length}.`);
  const name =
    wanted.symbol ??
    file.symbols.findLast((one) => one.line <= Number(line) && Number(line) <= one.endLine)?.name;
  if (name === undefined)
    return { base, file, link: { repo: base.repo, path, version: file.version }, symbols: [] };

  if (!grammarOf(path))
    throw new VaultError(
      'unsupported',
      `Symbols are known in TypeScript, JavaScript, Python, Go, Rust and Java. Name ${path} as a whole.`,
    );
  if (!hasGrammars()) throw new VaultError('unsupported', HOW_TO_INSTALL);
  const symbols = symbolsNamed(file, name);
  const [symbol, ...others] = new Set(symbols.map((one) => one.name));
  if (symbol === undefined) {
    const advice =
      didYouMean(
        name,
        file.symbols.map((one) => one.name),
      ) || ` \`code outline\` lists what it has${file.parsed ? '' : ', though it does not parse'}.`;
    throw new VaultError('not_found', `${path} has no symbol "${name}".${advice}`);
  }
  const candidates = [symbol, ...others].map((one) =>
    codeLinkText({ repo: base.repo, path, symbol: one }),
  );
  if (others.length > 0)
    throw new VaultError(
      'ambiguous',
      `"${name}" could be ${candidates.slice(0, 10).join(' or ')}.`,
      { candidates },
    );
  return {
    base,
    file,
    link: { repo: base.repo, path, symbol, version: versionOfAll(symbols) },
    symbols,
  };
}

export function targetText(link: CodeLink): string {
  return codeLinkText({ ...link, version: undefined });
}
