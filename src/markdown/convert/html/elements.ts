export interface Element {
  name: string;
  attributes: Map<string, string>;
  children: Node[];
}
export type Node = Element | string;

export const names = (list: string): ReadonlySet<string> => new Set(list.split(' '));
export const HEADINGS = names('h1 h2 h3 h4 h5 h6');
export const BLOCKS = names(
  'address article aside blockquote caption center dd details dialog div dl dt fieldset ' +
    'figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ' +
    'ol p pre section summary table tbody td tfoot th thead tr ul',
);

/** The outermost elements below `parent` that pass the test, in document order. */
export function findAll(
  parent: Element,
  test: (element: Element) => boolean,
  found: Element[] = [],
): Element[] {
  for (const child of parent.children) {
    if (typeof child === 'string') continue;
    if (test(child)) found.push(child);
    else findAll(child, test, found);
  }
  return found;
}

export function findNamed(parent: Element, name: string): Element[] {
  return findAll(parent, (element) => element.name === name);
}

export function textOf(node: Node): string {
  if (typeof node === 'string') return node;
  if (node.name === 'br') return '\n';
  const text = node.children.map(textOf).join('');
  const isLine = node.name === 'div' || node.name === 'p' || node.name === 'tr';
  return isLine && !text.endsWith('\n') ? `${text}\n` : text;
}

export function without(parent: Element, isUnwanted: (element: Element) => boolean): Element {
  const children = parent.children
    .filter((child) => typeof child === 'string' || !isUnwanted(child))
    .map((child) => (typeof child === 'string' ? child : without(child, isUnwanted)));
  return { ...parent, children };
}
