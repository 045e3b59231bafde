import { splitLines } from '../markdown/position.js';
import { paged, type Paged, type Paging } from '../paging.js';
import { hasGrammars, HOW_TO_INSTALL } from '../search/code/grammars.js';
import { grammarOf } from '../search/code/languages.js';
import type { CodeSymbol } from '../search/code/symbols.js';
import type { Workspace } from '../vault/workspace.js';
import { codeTarget, targetText, type CodeTarget } from './target.js';

export interface CodeOutline extends Paged<
  Omit<CodeSymbol, 'name' | 'version'> & { symbol: string; target: string }
> {
  path: string;
  parsed: boolean;
}

export async function outline(
  workspace: Workspace,
  request: Paging & { file: string },
): Promise<CodeOutline> {
  const { file, link } = await codeTarget(workspace, request.file);
  const { path } = link;
  if (grammarOf(path) && !file.parsed)
    workspace.notify(
      hasGrammars() ? `${path} does not parse, so symbols may be missing.` : HOW_TO_INSTALL,
    );
  const all = file.symbols.map(({ name, kind, line, endLine, signature }) => ({
    symbol: name,
    kind,
    line,
    endLine,
    signature,
    target: targetText({ ...link, symbol: name }),
  }));
  return { path, parsed: file.parsed, ...paged(all, { ...request, limit: request.limit ?? 500 }) };
}

export interface Definition {
  target: string;
  path: string;
  symbol: string | null;
  kind: string;
  line: number;
  endLine: number;
  version: string;
  content: string;
}

export async function definitionOf(
  workspace: Workspace,
  { base, link, symbols }: CodeTarget,
  mostLines: number,
): Promise<Definition> {
  const { path, symbol = null, version = '' } = link;
  const lines = splitLines(await base.view.text(path));
  const [line, endLine] = [symbols[0]?.line ?? 1, symbols.at(-1)?.endLine ?? lines.length];
  const own =
    symbols.length > 0 ? symbols.flatMap((one) => lines.slice(one.line - 1, one.endLine)) : lines;
  const shown = own
    .slice(0, mostLines)
    .join('\n')
    .slice(0, mostLines * 200);
  if (shown.length < own.join('\n').length)
    workspace.notify(
      `Only the start of ${targetText(link)} is shown. It goes on to line ${endLine} of the file.`,
    );
  return {
    target: targetText(link),
    path,
    symbol,
    kind: symbols[0]?.kind ?? 'file',
    line,
    endLine,
    version,
    content: `${shown}\n`,
  };
}

export async function show(workspace: Workspace, target: string): Promise<Definition> {
  return definitionOf(workspace, await codeTarget(workspace, target), 1000);
}
