// The functions, classes and types that a source file defines.
import type { Node } from '@vscode/tree-sitter-wasm';
import { digest } from '../../vault/cache.js';
import { parserFor, type Grammar } from './grammars.js';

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

const KINDS: [kind: string, types: RegExp][] = [
  [
    'function',
    /^((generator_)?function_(declaration|definition|item|signature|signature_item)|method_(definition|declaration|signature)|abstract_method_signature|(compact_)?constructor_declaration)$/,
  ],
  ['class', /^((abstract_)?class_(declaration|definition)|record_declaration)$/],
  ['interface', /^(interface_declaration|annotation_type_declaration|trait_item)$/],
  ['enum', /^enum_(declaration|item)$/],
  ['type', /^(type_alias_declaration|type_(spec|alias|item)|struct_item|union_item)$/],
  ['module', /^(internal_module|mod_item)$/],
  ['macro', /^macro_definition$/],
  ['variable', /^(variable_declarator|(const|var)_spec|(const|static)_item|assignment)$/],
];
/** These hold definitions without being one. */
const PASSED_THROUGH =
  /^(export_statement|(lexical|variable|ambient|type|const|var|field|constant)_declaration|var_spec_list|decorated_definition|expression_statement|(class|interface|enum|annotation_type)_body|enum_body_declarations|declaration_list|statement_block|block|object|(if|try)_statement|(else|elif|except)_clause)$/;
/** These are a part of the one definition in them. */
const WRAPS =
  /^(export_statement|decorated_definition|expression_statement|(lexical|variable|ambient|type|const|var|field|constant)_declaration)$/;
const FUNCTION = /^(arrow_function|(generator_)?function(_expression)?)$/;

interface Found {
  name: string;
  kind: string;
  /** Where its own members are. */
  inner?: Node | null;
}

function typeNameIn(node: Node | null): string {
  return node?.descendantsOfType('type_identifier')[0]?.text ?? node?.text ?? '';
}

function definedBy(node: Node, within: string | undefined): Found | undefined {
  const field = (name: string): Node | null => node.childForFieldName(name);
  const value = field('value') ?? field('right');
  const named = field('name') ?? field('property') ?? field('key') ?? field('left');
  const callable =
    within === 'class' || within === 'interface' || within === 'variable' ? 'method' : 'function';
  if (
    node.parent?.type === 'export_statement' &&
    (FUNCTION.test(node.type) || node.type === 'class')
  )
    return {
      name: named?.text ?? 'default',
      kind: node.type === 'class' ? 'class' : 'function',
      inner: node.type === 'class' ? field('body') : undefined,
    };
  if (!named || /pattern|computed|subscript/.test(named.type)) return undefined;
  const name = named.text.replace(/^["']|["']$|^(module\.)?exports\.|(?<=\.)prototype\./g, '');
  if (
    FUNCTION.test(value?.type ?? '') &&
    /declarator|field_definition|^pair$|^assignment_expression$/.test(node.type)
  )
    return { name, kind: callable };
  const [kind] = KINDS.find(([, types]) => types.test(node.type)) ?? [];
  const receiver = field('receiver');
  if (kind === 'function')
    return receiver
      ? { name: `${typeNameIn(receiver)}.${name}`, kind: 'method' }
      : { name, kind: callable };
  if (kind === 'variable')
    return /^require\(/.test(value?.text.slice(0, 8) ?? '')
      ? undefined
      : {
          name,
          kind,
          inner:
            value?.type === 'object'
              ? value
              : value?.type === 'class'
                ? value.childForFieldName('body')
                : undefined,
        };
  return kind === undefined
    ? undefined
    : { name, kind, inner: kind === 'type' ? undefined : field('body') };
}

/** In Python, how deep a line is indented is a part of what it says. */
function versionOf(code: string, name: string, grammar: Grammar): string {
  const lines = code
    .replace(name, '')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const depths = grammar === 'python' ? lines.slice(1).map((line) => line.search(/\S/)) : [];
  const levels = [...new Set(depths)].sort((a, b) => a - b);
  const plain = lines
    .join(' ')
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\w ]) ?/g, '$1')
    .replace(/,(?=[)\]}])/g, '');
  return digest(plain + depths.map((depth) => levels.indexOf(depth)).join()).slice(0, 12);
}

function collect(
  parent: Node,
  owner: Found | undefined,
  grammar: Grammar,
  symbols: CodeSymbol[],
  depth: number,
): void {
  for (const node of depth < DEEPEST ? parent.namedChildren : []) {
    if (!node || symbols.length >= MOST_SYMBOLS) continue;
    const qualified = (name: string): string => (owner ? `${owner.name}.${name}` : name);
    const body = node.type === 'impl_item' && node.childForFieldName('body');
    if (body)
      collect(
        body,
        { name: qualified(typeNameIn(node.childForFieldName('type'))), kind: 'class' },
        grammar,
        symbols,
        depth + 1,
      );
    const found = definedBy(node, owner?.kind);
    if (!found) {
      if (PASSED_THROUGH.test(node.type) || node.type === 'ERROR')
        collect(node, owner, grammar, symbols, depth + 1);
      continue;
    }
    let whole = node;
    while (
      whole.parent &&
      WRAPS.test(whole.parent.type) &&
      whole.parent.namedChildren.filter((one) => one?.type === whole.type).length === 1
    )
      whole = whole.parent;
    let first = whole;
    for (
      let above = first.previousNamedSibling;
      above && /comment|attribute_item|decorator/.test(above.type);
      above = above.previousNamedSibling
    ) {
      if (
        above.endPosition.row < first.startPosition.row - 1 ||
        (above.previousSibling?.endPosition.row === above.startPosition.row &&
          !/comment/.test(above.previousSibling.type))
      )
        break;
      first = above;
    }
    const own = { ...found, name: qualified(found.name) };
    const head = (node.parent?.type === 'decorated_definition' ? node : whole).text
      .slice(0, 600)
      .replace(/^(@\w+(\([^)]*\))?\s+)+/, '');
    symbols.push({
      name: own.name,
      kind: own.kind,
      line: first.startPosition.row + 1,
      endLine: whole.endPosition.row + Number(whole.endPosition.column > 0),
      signature: (head.split(/ ?\{\s*\n|:\s*\n|\n\n/)[0] ?? '').replace(/\s+/g, ' ').slice(0, 160),
      version: versionOf(whole.text, found.name.split('.').at(-1) ?? '', grammar),
    });
    if (found.inner) collect(found.inner, own, grammar, symbols, depth + 1);
  }
}

export async function outlineOf(text: string, grammar: Grammar): Promise<Outline> {
  const parser = await parserFor(grammar);
  const end = Date.now() + PATIENCE_MILLISECONDS;
  const tree = parser.parse(text, null, { progressCallback: () => Date.now() > end });
  const symbols: CodeSymbol[] = [];
  if (!tree) parser.reset();
  try {
    if (tree) collect(tree.rootNode, undefined, grammar, symbols, 0);
    return { symbols, parsed: tree?.rootNode.hasError === false };
  } finally {
    tree?.delete();
  }
}
