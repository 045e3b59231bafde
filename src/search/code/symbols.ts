// The functions, classes and types that a source file defines.
import type { Node } from '@vscode/tree-sitter-wasm';
import { definedBy, heldBy, type Defined } from './definitions.js';
import { parserFor } from './grammars.js';
import type { Grammar } from './languages.js';
import { versionOf } from './version.js';

const MOST_SYMBOLS = 5000;
const DEEPEST = 40;
const PATIENCE_MILLISECONDS = 5000;

export interface CodeSymbol {
  /** With those that hold it, as in `Session.refresh`. */
  name: string;
  kind: string;
  /** From the comment above it. */
  line: number;
  endLine: number;
  signature: string;
  /** Of its code, without its name and layout. So a renamed or reformatted one keeps it. */
  version: string;
}

export interface Outline {
  symbols: CodeSymbol[];
  /** False if there is a syntax error, so that symbols may be missing. */
  parsed: boolean;
}

/** These are a part of the one definition in them. */
const WRAPS =
  /^(export_statement|decorated_definition|expression_statement|(lexical|variable|ambient|type|const|var|field|constant)_declaration)$/;
/** One of several in a declaration. */
const LISTED = /^(variable_declarator|(const|var|type)_spec|type_alias)$/;

/** With its `export`, `const` or decorators. */
function wholeOf(node: Node): Node {
  const { parent } = node;
  if (!parent || !WRAPS.test(parent.type)) return node;
  const listed = parent.namedChildren.filter((one) => LISTED.test(one?.type ?? ''));
  return listed.length > 1 ? node : wholeOf(parent);
}

/** The comments, decorators and attributes that stand right above it, from the top. */
function preambleOf(node: Node): Node[] {
  const found: Node[] = [];
  for (let above = node.previousNamedSibling; above; above = above.previousNamedSibling) {
    const belongs = above.type.includes('comment')
      ? isCommentOn(above, found.at(-1) ?? node)
      : /^(attribute_item|decorator)$/.test(above.type);
    if (!belongs) break;
    found.push(above);
  }
  return found.reverse();
}

function isCommentOn(comment: Node, below: Node): boolean {
  const before = comment.previousSibling;
  const endsALine =
    before?.endPosition.row === comment.startPosition.row &&
    !/comment|attribute_item|decorator/.test(before.type);
  return !endsALine && comment.endPosition.row >= below.startPosition.row - 1;
}

function symbolOf(node: Node, name: string, kind: string, grammar: Grammar): CodeSymbol {
  const whole = wholeOf(node);
  const preamble = preambleOf(whole);
  const head = (node.parent?.type === 'decorated_definition' ? node : whole).text
    .slice(0, 600)
    .replace(/^(@\w+(\([^)]*\))?\s+)+/, '');
  const code = [...preamble.filter(({ type }) => !type.includes('comment')), whole];
  return {
    name,
    kind,
    line: (preamble[0] ?? whole).startPosition.row + 1,
    endLine: whole.endPosition.row + Number(whole.endPosition.column > 0),
    signature: (head.split(/ ?\{\s*\n|:\s*\n|\n\n/)[0] ?? '').replace(/\s+/g, ' ').slice(0, 160),
    version: versionOf(code, name.split('.').at(-1) ?? '', grammar),
  };
}

function symbolsIn(root: Node, grammar: Grammar): CodeSymbol[] {
  const symbols: CodeSymbol[] = [];
  const visit = (parent: Node, depth: number, owner?: Defined): void => {
    const qualified = (name: string): string => (owner ? `${owner.name}.${name}` : name);
    for (const node of depth < DEEPEST ? parent.namedChildren : []) {
      if (!node || symbols.length >= MOST_SYMBOLS) continue;
      const defined = definedBy(node, owner?.kind);
      for (const { name, kind, inner } of defined) {
        symbols.push(symbolOf(node, qualified(name), kind, grammar));
        if (inner) visit(inner, depth + 1, { name: qualified(name), kind });
      }
      for (const held of defined.length === 0 ? heldBy(node) : [])
        visit(
          held.node,
          depth + 1,
          held.owner ? { name: qualified(held.owner), kind: 'class' } : owner,
        );
    }
  };
  visit(root, 0);
  return symbols;
}

export async function outlineOf(text: string, grammar: Grammar): Promise<Outline> {
  const parser = await parserFor(grammar);
  const end = Date.now() + PATIENCE_MILLISECONDS;
  const tree = parser.parse(text, null, { progressCallback: () => Date.now() > end });
  if (!tree) parser.reset();
  try {
    const symbols = tree ? symbolsIn(tree.rootNode, grammar) : [];
    return { symbols, parsed: tree?.rootNode.hasError === false };
  } finally {
    tree?.delete();
  }
}
