// What one node of a syntax tree defines, in any of the grammars.
import type { Node } from '@vscode/tree-sitter-wasm';

const KINDS: [kind: string, types: RegExp][] = [
  ['function', /^(generator_)?function_(declaration|definition|item|signature|signature_item)$/],
  ['function', /^(abstract_)?method_(definition|declaration|signature)$/],
  ['function', /^((compact_)?constructor|annotation_type_element)_declaration$/],
  ['class', /^((abstract_)?class_(declaration|definition)|record_declaration)$/],
  ['interface', /^(interface_declaration|annotation_type_declaration|trait_item)$/],
  ['enum', /^enum_(declaration|item)$/],
  ['type', /^(type_alias_declaration|type_(spec|alias|item)|struct_item|union_item)$/],
  ['module', /^(internal_module|mod_item)$/],
  ['macro', /^macro_definition$/],
  ['variable', /^(variable_declarator|(const|var)_spec|(const|static)_item|assignment)$/],
];
/** These hold definitions without being one. */
const HOLDERS = [
  /^(lexical|variable|ambient|type|const|var|field|constant)_declaration$/,
  /^(class|interface|enum|annotation_type)_body$/,
  /^((export|expression|if|try)_statement|(else|elif|except)_clause|(statement_)?block)$/,
  /^(enum_body_declarations|declaration_list|var_spec_list|decorated_definition)$/,
  /^(foreign_mod_item|object|(parenthesized|unary)_expression|ERROR)$/,
];
const FUNCTION = /^(arrow_function|(generator_)?function(_expression)?)$/;
const BINDING = /declarator|field_definition|^pair$|^assignment_expression$/;

export interface Defined {
  name: string;
  kind: string;
  /** Where its own members are. */
  inner?: Node | null;
}

function typeNameIn(node: Node | null): string {
  return node?.descendantsOfType('type_identifier')[0]?.text ?? node?.text ?? '';
}

function membersOf(value: Node | null): Node | null {
  if (value?.type === 'class') return value.childForFieldName('body');
  return value?.type === 'object' ? value : null;
}

/** `owner` is the kind of the definition around it. Go can name several things at once. */
export function definedBy(node: Node, owner: string | undefined): Defined[] {
  const field = (name: string): Node | null => node.childForFieldName(name);
  const value = field('value') ?? field('right');
  const named = field('name') ?? field('property') ?? field('key') ?? field('left');
  const callable = /^(class|interface|variable)$/.test(owner ?? '') ? 'method' : 'function';
  if (node.parent?.type === 'export_statement') {
    const name = named?.text ?? 'default';
    if (node.type === 'class') return [{ name, kind: 'class', inner: field('body') }];
    if (FUNCTION.test(node.type)) return [{ name, kind: 'function' }];
  }
  if (!named || /pattern|computed|subscript/.test(named.type)) return [];
  const name = named.text.replace(/^["']|["']$|^(module\.)?exports\.|(?<=\.)prototype\./g, '');
  if (FUNCTION.test(value?.type ?? '') && BINDING.test(node.type))
    return [{ name, kind: callable }];
  const [kind] = KINDS.find(([, types]) => types.test(node.type)) ?? [];
  if (kind === undefined) return [];
  const receiver = field('receiver');
  if (receiver) return [{ name: `${typeNameIn(receiver)}.${name}`, kind: 'method' }];
  if (kind === 'function') return [{ name, kind: callable }];
  if (kind !== 'variable') return [{ name, kind, inner: kind === 'type' ? null : field('body') }];
  if (value?.text.startsWith('require(')) return [];
  if (!node.type.endsWith('_spec')) return [{ name, kind, inner: membersOf(value) }];
  return node
    .childrenForFieldName('name')
    .flatMap((one) => (one?.isNamed ? { name: one.text, kind } : []));
}

/** A stretch that may hold definitions, and the name that goes before theirs. */
export interface Held {
  node: Node;
  owner?: string;
}

/** Where to look on, in a node that defines nothing itself. */
export function heldBy(node: Node): Held[] {
  const field = (name: string): Node | null => node.childForFieldName(name);
  const held = (inner: Node | null, owner?: string): Held[] =>
    inner ? [{ node: inner, owner }] : [];
  if (node.type === 'impl_item') return held(field('body'), typeNameIn(field('type')));
  if (node.type === 'call_expression')
    return wrapperFunctions(node).flatMap((one) => held(one.childForFieldName('body')));
  if (node.type === 'assignment_expression') {
    const owner = field('left')?.text.replace(/^(module\.)?exports(\.|$)|\.prototype$/g, '');
    return held(membersOf(field('right')), owner === '' ? undefined : owner);
  }
  return HOLDERS.some((types) => types.test(node.type)) ? [{ node }] : [];
}

/** Older JavaScript keeps a module in a function that is called at once, or is given to one. */
function wrapperFunctions(call: Node): Node[] {
  let called = call.childForFieldName('function');
  if (called?.type === 'member_expression') called = called.childForFieldName('object');
  while (called?.type === 'parenthesized_expression') called = called.firstNamedChild;
  if (!called || !(FUNCTION.test(called.type) || called.text === 'define')) return [];
  return [called, ...(call.childForFieldName('arguments')?.namedChildren ?? [])]
    .map((one) => (one?.type === 'parenthesized_expression' ? one.firstNamedChild : one))
    .flatMap((one) => (one && FUNCTION.test(one.type) ? one : []));
}
