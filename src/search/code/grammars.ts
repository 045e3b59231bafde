// tree-sitter and its grammars, from a package that only those who want symbols install.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type * as TreeSitter from '@vscode/tree-sitter-wasm';
import { remembered } from '../../collections.js';
import { PACKAGE_ROOT } from '../../package.js';
import type { Grammar } from './languages.js';

const PACKAGE = '@vscode/tree-sitter-wasm';
export const HOW_TO_INSTALL = `Symbols need tree-sitter's grammars. Install them beside vault-tools: \`npm install --global ${PACKAGE}@0.3.1\`, or without --global in a project.`;

let entry: string | null | undefined;
const ownRequire = (): NodeJS.Require => createRequire(join(PACKAGE_ROOT, 'package.json'));

function entryFile(): string | null {
  try {
    entry ??= ownRequire().resolve(PACKAGE);
  } catch {
    entry = null;
  }
  return entry;
}

export function hasGrammars(): boolean {
  return entryFile() !== null;
}

const parsers = new Map<Grammar, Promise<TreeSitter.Parser>>();
let started: Promise<void> | undefined;
/** Two grammars cannot be loaded at once. */
let loading: Promise<unknown> = Promise.resolve();

export function parserFor(grammar: Grammar): Promise<TreeSitter.Parser> {
  const load = async (): Promise<TreeSitter.Parser> => {
    const { Parser, Language } = ownRequire()(PACKAGE) as typeof TreeSitter;
    await (started ??= Parser.init());
    return new Parser().setLanguage(
      await Language.load(join(dirname(entryFile() ?? ''), `tree-sitter-${grammar}.wasm`)),
    );
  };
  return remembered(parsers, grammar, () => (loading = loading.then(load, load)));
}
