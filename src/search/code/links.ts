// A page's links into code: `code_links: ["src/auth.ts::login @ 3f9a1c07be52"]`.
import { mapInBatches } from '../../collections.js';
import { digest } from '../../vault/cache.js';
import { fileName } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';
import { codeFile, isCode, type CodeFile } from './files.js';
import { hasGrammars } from './grammars.js';
import { grammarOf } from './languages.js';
import type { CodeSymbol } from './symbols.js';

export const CODE_LINKS = 'code_links';

export interface CodeLink {
  /** Left out for the repository that holds the vault. */
  repo?: string;
  path: string;
  symbol?: string;
  version?: string;
}

export function readCodeLink(written: string): CodeLink {
  const [, repo, path = '', symbol, version] =
    /^(?:([\w.-]{2,}):(?![:\d]))?(.*?)(?:::(.+?))?(?: @ ([\da-f]{12}))?$/s.exec(written.trim()) ??
    [];
  return {
    repo,
    path: path.replaceAll('\\', '/').replace(/^\.\//, ''),
    symbol: symbol?.replaceAll('::', '.').replace(/\(\)$/, ''),
    version,
  };
}

export function codeLinkText({ repo, path, symbol, version }: CodeLink): string {
  return `${repo ? `${repo}:` : ''}${path}${symbol ? `::${symbol}` : ''}${version ? ` @ ${version}` : ''}`;
}

export function lastName(symbol = ''): string {
  return symbol.slice(symbol.lastIndexOf('.') + 1);
}

/** By its whole name, or else by the end of it. Overloads share a name, and count as one. */
export function symbolsNamed({ symbols }: CodeFile, name: string): CodeSymbol[] {
  const exact = symbols.filter((one) => one.name === name);
  return exact.length > 0 ? exact : symbols.filter((one) => one.name.endsWith(`.${name}`));
}

export function versionOfAll(symbols: readonly CodeSymbol[]): string {
  return symbols.length === 1
    ? (symbols[0]?.version ?? '')
    : digest(symbols.map(({ version }) => version).join()).slice(0, 12);
}

/** Without the grammars, or in a file that does not parse, a symbol is gone only if its name is. */
export async function stateOfLink(
  view: View,
  { path, symbol, version }: CodeLink,
): Promise<'current' | 'changed' | 'gone' | 'unknown'> {
  if (!isCode(view, path)) return 'gone';
  const file = await codeFile(view, path);
  const found = symbol === undefined ? undefined : symbolsNamed(file, symbol);
  if (found?.length === 0) {
    const words =
      file.parsed || file.unreadable ? [] : (await view.text(path)).split(/[^\p{L}\p{N}_$#]+/u);
    return file.unreadable !== undefined || words.includes(lastName(symbol)) ? 'unknown' : 'gone';
  }
  return version === undefined || version === (found ? versionOfAll(found) : file.version)
    ? 'current'
    : 'changed';
}

/** Where the same code is now, or else what has its name. */
export async function movedTo(view: View, link: CodeLink): Promise<string[]> {
  const { repo, path, symbol, version } = link;
  const ending = /\.\w+$/.exec(path)?.[0] ?? '';
  const paths = view.files.where(
    (one, entry) =>
      isCode(view, one, entry) &&
      (symbol === undefined ? one.endsWith(ending) : hasGrammars() && grammarOf(one) !== undefined),
  );
  const candidates = await mapInBatches(paths, async (one) => {
    const file = await codeFile(view, one);
    if (symbol === undefined)
      return [
        {
          path: one,
          score: 2 * Number(file.version === version) + Number(fileName(one) === fileName(path)),
        },
      ];
    return file.symbols.map(({ name, version: own }) => ({
      path: one,
      symbol: name,
      score: 2 * Number(own === version) + Number(lastName(name) === lastName(symbol)),
    }));
  });
  const all = candidates.flat().filter(({ score }) => score > 0);
  const best = all.reduce((most, { score }) => Math.max(most, score), 0);
  const places = new Set(
    all.filter(({ score }) => score === best).map((one) => codeLinkText({ ...one, repo })),
  );
  // Code so plain that it stands under several other names has not moved to any of them.
  return best === 2 && places.size > 1 ? [] : [...places].slice(0, 3);
}
