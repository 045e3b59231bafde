// Markdown to elements, with the vault's links and what Obsidian adds.
import { h, hrefOf } from './dom.js';
import { htmlOf } from './html.js';

export function anchorOf(heading: string): string {
  return `at-${heading.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '')}`;
}

function within(address: string | null): { path: string; at?: string } | undefined {
  const [, path, at] = /^vault:([^#]*)(?:#(.*))?$/.exec(address ?? '') ?? [];
  try {
    return path === undefined
      ? undefined
      : { path: decodeURIComponent(path), at: at && decodeURIComponent(at).split('#').at(-1) };
  } catch {
    return { path: '' };
  }
}

export function fileAddress(path: string): string {
  return `files/${path.split('/').map(encodeURIComponent).join('/')}`;
}

function mendLinks(root: DocumentFragment): void {
  for (const picture of root.querySelectorAll('img')) {
    const address = picture.getAttribute('src') ?? '';
    const path = within(address)?.path;
    picture.loading = 'lazy';
    if (path) picture.src = fileAddress(path);
    else picture.replaceWith(h('a', { href: address }, picture.alt || 'A picture from elsewhere'));
  }
  for (const link of root.querySelectorAll('a')) {
    const address = link.getAttribute('href') ?? '';
    const target = within(address);
    if (target?.path) link.href = hrefOf('page', target);
    else if (/^(https?|mailto):/i.test(address)) link.rel = 'noopener noreferrer';
    else if (address.startsWith('#fn'))
      link.addEventListener('click', (event) => {
        event.preventDefault();
        document.getElementById(address.slice(1))?.scrollIntoView({ block: 'center' });
      });
    else
      link.replaceWith(
        h('span', { class: 'missing', title: 'There is no such page' }, ...link.childNodes),
      );
  }
}

/** What Obsidian adds to Markdown, as far as it changes how a page reads. */
function mendBlocks(root: DocumentFragment): void {
  for (const heading of root.querySelectorAll('h1, h2, h3, h4, h5, h6'))
    heading.id = anchorOf(heading.textContent);
  for (const own of root.querySelectorAll('table')) {
    const scroller = h('div', { class: 'scroll', tabindex: 0 });
    own.replaceWith(scroller);
    scroller.append(own);
  }
  for (const block of root.querySelectorAll('p, li')) {
    const { firstChild: first, lastChild: last, parentElement: parent } = block;
    const [opening = '', kind = '', title] =
      (first instanceof Text && /^\[!([\w-]+)\][+-]? *(.*)\n?|^\[[ xX]\] /.exec(first.data)) || [];
    if (
      first instanceof Text &&
      opening &&
      (kind ? parent?.tagName === 'BLOCKQUOTE' : block.closest('li'))
    ) {
      first.data = first.data.slice(opening.length);
      block.prepend(
        kind
          ? h('strong', { class: 'callout' }, title || kind)
          : h('input', {
              type: 'checkbox',
              disabled: true,
              checked: /x/i.test(opening),
              'aria-label': 'Done',
            }),
      );
    }
    const id = last instanceof Text ? /(?:^|\s)\^([\w-]+)$/.exec(last.data) : null;
    if (last instanceof Text && id)
      [last.data, block.id] = [last.data.slice(0, id.index), anchorOf(id[1] ?? '')];
  }
}

export function rendered(markdown: string): DocumentFragment {
  // In a template, nothing loads or runs.
  const template = document.createElement('template');
  template.innerHTML = htmlOf(markdown);
  mendLinks(template.content);
  mendBlocks(template.content);
  return template.content;
}
