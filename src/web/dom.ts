// Building the page from elements and text nodes, so that nothing a user wrote is ever taken for markup.
export type Child = Node | string | number | false | null | undefined | Child[];

type Attributes = Record<
  string,
  string | number | boolean | undefined | ((event: Event) => unknown)
>;

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const nodes = (children as unknown[]).flat(Infinity).filter((child) => child || child === 0) as (
    Node | string | number
  )[];
  element.replaceChildren(
    ...nodes.map((child) => (typeof child === 'number' ? String(child) : child)),
  );
  return element;
}

function dressed<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : String(value));
  }
  return fill(element, children);
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return dressed(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return dressed(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function hrefOf(view: string, parameters: Record<string, string | undefined> = {}): string {
  const query = new URLSearchParams(
    Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1])),
  ).toString();
  return `#/${view}${query && `?${query.replaceAll('%2F', '/')}`}`;
}

export function pageLink(path: string, text = path, at?: string): HTMLAnchorElement {
  return h('a', { href: hrefOf('page', { path, at }) }, text);
}

export function badge(text: string | null | undefined): Child {
  return text && h('span', { class: 'badge', 'data-kind': text }, text.replaceAll('_', ' '));
}

export function note(...children: Child[]): HTMLElement {
  return h('p', { class: 'note' }, children);
}

export function table(head: string[], rows: Child[][]): HTMLElement {
  const body = rows.map((cells) =>
    h(
      'tr',
      {},
      cells.map((cell) => h('td', {}, cell)),
    ),
  );
  return h(
    'div',
    { class: 'scroll', tabindex: 0 },
    h(
      'table',
      {},
      h(
        'thead',
        {},
        h(
          'tr',
          {},
          head.map((name) => h('th', { scope: 'col' }, name)),
        ),
      ),
      h('tbody', {}, body),
    ),
  );
}

export function when(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function problem(error: unknown): HTMLElement {
  return h(
    'p',
    { class: 'problem', role: 'alert' },
    error instanceof Error ? error.message : String(error),
  );
}

export function diffView(diff = ''): HTMLElement {
  const lines = diff.split('\n').filter((line, at) => at > 1 || !/^(---|\+\+\+) /.test(line));
  const kinds: Record<string, string> = { '+': 'added', '-': 'removed', '@': 'note' };
  return h(
    'pre',
    { class: 'diff', tabindex: 0 },
    lines.map((line) => h('span', { class: kinds[line.charAt(0)] }, `${line}\n`)),
  );
}
