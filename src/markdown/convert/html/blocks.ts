import { toLineFeeds } from '../../position.js';
import { codeBlock } from '../../fences.js';
import { heading } from '../syntax.js';
import { BLOCKS, type Element, findNamed, HEADINGS, type Node, textOf } from './elements.js';
import { InlineText, isCodeElement } from './inline.js';
import { dataTable } from './table.js';

/** Each level indents every line below it, so deeper lists and quotes are flattened. */
const DEEPEST_INDENT = 10;

export function renderBlocks(nodes: readonly Node[], depth = 0): string[] {
  const blocks: string[] = [];
  const inline = new InlineText();
  const emit = (more: string[]): void => {
    for (const block of [...inline.takeParagraphs(), ...more]) if (block) blocks.push(block);
  };
  const visit = (node: Node): void => {
    if (typeof node === 'string' || isInline(node)) inline.add(node);
    else visitElement(node);
  };
  const visitElement = (node: Element): void => {
    const rendered = renderStructure(node, depth);
    if (BLOCKS.has(node.name)) emit([]);
    if (!rendered) node.children.forEach(visit);
    if (BLOCKS.has(node.name)) emit(rendered ?? []);
  };
  nodes.forEach(visit);
  emit([]);
  return blocks;
}

function isInline({ name, children }: Element): boolean {
  if (name === 'br' || name === 'img') return true;
  // An unclosed <code> or <tt> takes in the blocks after it.
  const isBlock = (child: Node): boolean => typeof child !== 'string' && BLOCKS.has(child.name);
  return isCodeElement(name) && !children.some(isBlock);
}

/** Returns nothing for an element that only groups its children. */
function renderStructure(element: Element, depth: number): string[] | undefined {
  const { name } = element;
  if (HEADINGS.has(name)) {
    const text = InlineText.oneLine(element);
    return text ? [heading(Number(name[1]), text)] : [];
  }
  if (name === 'pre') return [preformatted(element)];
  if (name === 'table') return dataTable(element);
  if (depth >= DEEPEST_INDENT) return undefined;
  if (name === 'ul' || name === 'ol') return [list(element, depth)];
  if (name !== 'blockquote') return undefined;
  const quoted = renderBlocks(element.children, depth + 1).join('\n\n');
  return quoted ? [indent(quoted, '> ', '> ')] : [];
}

function preformatted(element: Element): string {
  // Some sites put each line, or each variant of an example, in a <code> of its own.
  const isSplit = element.children.every((it) => typeof it !== 'string' && it.name === 'code');
  const text = isSplit ? element.children.map(textOf).join('\n') : textOf(element);
  const code = toLineFeeds(text).replace(/^\n+/, '').trimEnd();
  const classes = [element, ...findNamed(element, 'code')].map(({ attributes }) =>
    attributes.get('class'),
  );
  const language = /\blang(?:uage)?-([\w+#-]+)/.exec(classes.join(' '))?.[1];
  return code && codeBlock(code.replaceAll('\xa0', ' '), language);
}

function list(element: Element, depth: number): string {
  const start = /^\d{1,8}$/.exec(element.attributes.get('start') ?? '')?.[0] ?? '1';
  return itemsOf(element)
    .map((nodes) => renderBlocks(nodes, depth + 1))
    .filter((blocks) => blocks.length > 0)
    .map((blocks, index) => {
      const marker = element.name === 'ol' ? `${Number(start) + index}. ` : '- ';
      const isTight = blocks.length === 2 && /^(?:-|1\.) /.test(blocks[1] ?? '');
      return indent(blocks.join(isTight ? '\n' : '\n\n'), marker, ' '.repeat(marker.length));
    })
    .join('\n');
}

/** Whatever stands between items, often a nested list, belongs to the item before it. */
function itemsOf(element: Element): Node[][] {
  const items: Node[][] = [[]];
  for (const child of element.children) {
    if (typeof child !== 'string' && child.name === 'li') items.push([child]);
    else items.at(-1)?.push(child);
  }
  return items;
}

function indent(text: string, first: string, rest: string): string {
  return text
    .split('\n')
    .map((line, index) => (line ? (index === 0 ? first : rest) + line : rest.trimEnd()))
    .join('\n');
}
