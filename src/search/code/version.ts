// A digest of what a definition does, which renaming or reformatting it leaves alone.
import type { Node } from '@vscode/tree-sitter-wasm';
import { digest } from '../../vault/cache.js';
import type { Grammar } from './languages.js';

/** In these, a space is not layout. */
const LITERALS = [
  ...['string', 'template_string', 'regex', 'string_literal', 'raw_string_literal'],
  ...['interpreted_string_literal', 'char_literal', 'character_literal', 'rune_literal'],
];

/** `parts` are the definition and the decorators or attributes above it. */
export function versionOf(parts: readonly Node[], name: string, grammar: Grammar): string {
  const ownName = new RegExp(`(?<![\\w$])${name.replace(/\W/g, '\\$&')}(?![\\w$])`, 'g');
  const lines = parts
    .flatMap(({ text }) => text.replace(ownName, '\0').split('\n'))
    .filter((line) => line.trim() !== '');
  const plain = lines
    .join(' ')
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\w ]) ?/g, '$1')
    .replace(/,(?=[)\]}])/g, '');
  const literals = parts
    .flatMap((part) => part.descendantsOfType(LITERALS))
    .map((literal) => literal?.text.replaceAll('\r', ''));
  const context = grammar === 'python' ? indentation(lines) : parts.flatMap(placeAmongConstants);
  return digest(JSON.stringify([plain, literals, context])).slice(0, 12);
}

function indentation(lines: readonly string[]): number[] {
  const depths = lines.slice(1).map((line) => line.search(/\S/));
  const levels = [...new Set(depths)].sort((a, b) => a - b);
  return depths.map((depth) => levels.indexOf(depth));
}

/** A Go constant without a value repeats the last one, and `iota` counts those above it. */
function placeAmongConstants(node: Node): (string | number)[] {
  if (node.type !== 'const_spec') return [];
  let [value, place] = ['', 0];
  for (let one: Node | null = node; one; one = one.previousNamedSibling) {
    value ||= one.childForFieldName('value')?.text ?? '';
    if (value && !/\biota\b/.test(value)) return [value];
    if (one.type === 'const_spec') place++;
  }
  return [value, place];
}
