import { call, type Answer, type Place } from '../api.js';
import {
  badge,
  diffView,
  fill,
  h,
  hrefOf,
  note,
  pageLink,
  problem,
  when,
  type Child,
} from '../dom.js';
import { fileAddress, rendered } from '../markdown.js';

type Page = Answer<'page'>;

export function pageHead({ path, title, status, writable }: Page, current: string): Child {
  const tabs = {
    page: 'Read',
    ...(writable && { edit: 'Edit' }),
    history: 'History',
    graph: 'Graph',
  };
  return [
    h('h1', {}, title, status !== 'active' && badge(status)),
    h(
      'nav',
      { class: 'tabs', 'aria-label': 'This page' },
      Object.entries(tabs).map(([view, name]) =>
        h('a', { href: hrefOf(view, { path }), 'aria-current': view === current && 'page' }, name),
      ),
      !path.endsWith('.md') && h('a', { href: fileAddress(path), download: true }, 'Download'),
      h('span', { class: 'note' }, path),
    ),
  ];
}

export function pageAt({ parameters }: Place): Promise<Page> {
  return call('page', { ref: parameters.get('path') ?? 'wiki/index.md' });
}

export async function pageView(place: Place): Promise<Child> {
  const page = await pageAt(place);
  const text = rendered(page.markdown);
  const opening = text.firstElementChild;
  if (opening?.tagName === 'H1' && opening.textContent === page.title) opening.remove();
  const properties = page.properties
    .filter(({ name, values }) => name !== 'title' && values.length > 0)
    .map(({ name, values }) => [
      h('dt', {}, name),
      h(
        'dd',
        {},
        values.map(({ text: own, path }) =>
          h(
            'div',
            {},
            path
              ? pageLink(path, own)
              : name === 'tags'
                ? h('a', { href: hrefOf('search', { q: `tag:${own}` }) }, own)
                : own,
          ),
        ),
      ),
    ]);
  const backlinks = Array.from(
    new Map(page.backlinks.map((one) => [one.path, one])).values(),
    ({ path, title, relation }) => h('li', {}, pageLink(path, title), badge(relation)),
  );
  return [
    pageHead(page, 'page'),
    page.notices?.map((notice) => note(notice)),
    h(
      'div',
      { class: 'beside' },
      h('article', {}, text),
      h(
        'aside',
        {},
        properties.length > 0 && [h('h2', {}, 'Properties'), h('dl', {}, properties)],
        h('h2', {}, 'Backlinks'),
        backlinks.length > 0 ? h('ul', {}, backlinks) : note('No page links here.'),
      ),
    ),
  ];
}

export function lazyDiff(path: string, range: string, summary: Child, open = false): HTMLElement {
  const shown = h('div');
  const load = async (): Promise<unknown> =>
    shown.hasChildNodes() ||
    fill(
      shown,
      await call('history', { ref: path, diff: range, limit: 1 }).then(
        ({ diff }) => diffView(diff),
        problem,
      ),
    );
  return h('details', { open, ontoggle: load }, h('summary', {}, summary), shown);
}

export async function historyView(place: Place): Promise<Child> {
  const page = await pageAt(place);
  const { results, total } = await call('history', { ref: page.path });
  const versions = results.map(({ version, time, actor, operation, reason }, at) =>
    lazyDiff(
      page.path,
      String(version),
      [
        h('strong', {}, `Version ${version}`),
        badge(operation),
        ` ${reason} `,
        h('span', { class: 'note' }, `${actor}, ${when(time)}`),
      ],
      at === 0,
    ),
  );
  return [
    pageHead(page, 'history'),
    versions,
    total === 0 && note('It has not been committed yet.'),
    total > results.length && note(`The latest ${results.length} of ${total} versions.`),
  ];
}
