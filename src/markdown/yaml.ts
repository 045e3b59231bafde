import { isMap, isNode, isSeq, parseDocument, type Document, type YAMLError } from 'yaml';
import { messageOf } from '../errors.js';
import { LIMITS } from '../limits.js';

export interface ParsedYaml {
  document: Document | undefined;
  value: unknown;
  error?: { offset: number; message: string };
}

const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  DUPLICATE_KEY: 'this key appears twice. Keep one',
  TAB_AS_INDENT: 'a tab indents this line. Use spaces',
  MULTILINE_IMPLICIT_KEY: 'expected `key: value`, or a list item that starts with "- "',
  MULTIPLE_DOCS: 'a line of `...` or `---` ends the YAML early. Remove it',
  BLOCK_AS_IMPLICIT_KEY: 'a value holds ": ", or a line is indented too far. Quote or align it',
};

/** YAML 1.2 within the stated limits. Never throws, and never makes a date of a string. */
export function parseYaml(text: string): ParsedYaml {
  const tooDeep = offsetOfDeepNesting(text);
  if (tooDeep !== undefined) {
    const message = `it is nested more than ${LIMITS.nesting} levels deep`;
    return { document: undefined, value: undefined, error: { offset: tooDeep, message } };
  }
  const document = parseDocument(text, {
    prettyErrors: false,
    resolveKnownTags: false,
    logLevel: 'error',
  });
  const [first] = document.errors;
  const error =
    first &&
    (pastingFault(text) ?? { offset: first.pos[0], message: ADVICE[first.code] ?? first.message });
  try {
    const value: unknown = document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    // An alias inside its own anchor makes a value with no end.
    if (text.includes('&')) JSON.stringify(value);
    return { document, value, error };
  } catch (cause) {
    const message = /alias count|circular/i.test(messageOf(cause))
      ? `its aliases expand more than ${LIMITS.yamlAliases} times. Write the values out`
      : `${messageOf(cause)}. Quote a value that starts with *`;
    const offset = Math.max(0, text.search(/(?<=[\s[,])\*/));
    return { document: undefined, value: undefined, error: error ?? { offset, message } };
  }
}

/** Where the key or item at `path` starts, or failing that the nearest one that holds it. */
export function offsetInYaml(document: Document, path: readonly string[]): number {
  let offset = 0;
  let node: unknown = document.contents;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair?.key ?? node;
    if (isNode(start) && start.range) offset = start.range[0];
  }
  return offset;
}

/** What copying from a web page or a chat leaves, and the parser reports as something else. */
function pastingFault(text: string): ParsedYaml['error'] {
  const found = /^```|^[ -]*(?:"?[\w-]+"?:)?\u00a0/m.exec(text);
  if (!found) return undefined;
  const message =
    found[0] === '```'
      ? 'a line of ``` is Markdown. Remove it'
      : 'this line has a no-break space. Type a plain one';
  return { offset: found.index, message };
}

function offsetOfDeepNesting(text: string): number | undefined {
  let flow = 0;
  for (const bracket of text.matchAll(/[[\]{}]/g)) {
    flow = Math.max(0, flow + ('[{'.includes(bracket[0]) ? 1 : -1));
    if (flow > LIMITS.nesting) return bracket.index;
  }
  const indents: number[] = [];
  for (const line of text.matchAll(/^( *)((?:[-?] +)*)\S/gm)) {
    const indent = line[1]?.length ?? 0;
    while ((indents.at(-1) ?? -1) >= indent) indents.pop();
    indents.push(indent);
    if (indents.length + (line[2]?.length ?? 0) / 2 > LIMITS.nesting) return line.index;
  }
  return undefined;
}
