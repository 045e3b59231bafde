// The frame of the page: signing in, the menu, and which view the address names.
import { Refusal, request, type Me, type Place } from './api.js';
import { fill, h, hrefOf, note, problem, type Child } from './dom.js';
import { anchorOf } from './markdown.js';
import { editView, newView } from './views/edit.js';
import { graphView } from './views/graph.js';
import { auditView, healthView } from './views/oversight.js';
import { historyView, pageView } from './views/page.js';
import { searchView } from './views/search.js';
import { boardView, draftsView } from './views/work.js';

const VIEWS = new Map<string, (place: Place) => Child | Promise<Child>>(
  Object.entries({
    search: searchView,
    page: pageView,
    edit: editView,
    new: newView,
    history: historyView,
    graph: graphView,
    tasks: boardView,
    drafts: draftsView,
    health: healthView,
    audit: auditView,
  }),
);

const [header, main] = [h('header'), h('main', { tabindex: -1 })];
let [me, events, latest, shownHash]: [Me | undefined, EventSource | undefined, number, string] = [
  undefined,
  undefined,
  0,
  location.hash,
];

function route(): { view: string; parameters: URLSearchParams } {
  const [, view, query] = /^#\/(\w+)\??(.*)/.exec(location.hash) ?? [];
  return { view: view ?? 'search', parameters: new URLSearchParams(query) };
}

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const dark = dataset.theme
    ? dataset.theme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('theme', (dataset.theme = dark ? 'light' : 'dark'));
}

function drawMenu(
  { name, vault, admin, restricted, writes, signedIn, hasIndex }: Me,
  current: string,
): void {
  const entries = {
    search: 'Search',
    ...(hasIndex && { page: 'Index' }),
    graph: 'Graph',
    tasks: 'Tasks',
    drafts: 'Drafts',
    health: 'Health',
    ...(admin && !restricted && { audit: 'Audit' }),
    ...(writes && { new: 'New' }),
  };
  const signOut = (): unknown => request('session', 'DELETE').finally(signInView);
  fill(
    header,
    h('button', { class: 'skip', onclick: () => main.focus() }, 'Skip to the content'),
    h('a', { class: 'brand', href: hrefOf('search') }, vault === 'project' ? 'Vault' : vault),
    h(
      'nav',
      { 'aria-label': 'Views' },
      Object.entries(entries).map(([view, label]) =>
        h('a', { href: hrefOf(view), 'aria-current': view === current && 'page' }, label),
      ),
    ),
    h(
      'div',
      { class: 'account' },
      h('span', { class: 'note' }, name),
      h('button', { onclick: toggleTheme, 'aria-label': 'Switch between light and dark' }, '◐'),
      signedIn && h('button', { onclick: signOut }, 'Sign out'),
    ),
  );
}

function signInView(): void {
  events?.close();
  [me, events] = [undefined, undefined];
  const [key, outcome] = [
    h('input', { type: 'password', required: true, autocomplete: 'current-password' }),
    h('div'),
  ];
  const submit = (event: Event): void => {
    event.preventDefault();
    request('session', 'POST', { key: key.value }).then(
      () => draw(),
      (error: unknown) => fill(outcome, problem(error)),
    );
  };
  fill(header);
  fill(
    main,
    h(
      'form',
      { class: 'sign-in card', onsubmit: submit },
      h('h1', {}, 'Sign in'),
      h('label', {}, 'Your key', key),
      h('p', {}, h('button', { class: 'primary' }, 'Sign in')),
      outcome,
      note('Whoever runs this server makes one with vault-tools key add.'),
    ),
  );
  key.focus();
}

function follow(): EventSource {
  const source = new EventSource('api/events');
  source.addEventListener('change', ({ data }: MessageEvent<string>) => {
    const { view, parameters } = route();
    const { results } = JSON.parse(data) as { results: { path: string }[] };
    const inUse = main.querySelector('details[open], select:focus') !== null;
    if (
      !inUse &&
      (view === 'tasks' ||
        view === 'drafts' ||
        (view === 'page' &&
          results.some(({ path }) => path === (parameters.get('path') ?? 'wiki/index.md'))))
    )
      void draw(true);
  });
  return source;
}

/** In place, it keeps the scrolling and the focus as they are. */
async function draw(inPlace = false): Promise<void> {
  const [own, { view, parameters }] = [++latest, route()];
  shownHash = location.hash;
  main.setAttribute('aria-busy', 'true');
  let content: Child;
  try {
    me = !me || view === 'health' ? await request<Me>('session', 'GET') : me;
    events ??= follow();
    if (!inPlace) drawMenu(me, parameters.has('path') ? '' : view);
    content = await (VIEWS.get(view) ?? searchView)({
      parameters,
      me,
      refresh: () => void draw(true),
    });
  } catch (error) {
    content =
      error instanceof Refusal && error.code === 'unauthorized'
        ? undefined
        : [h('h1', {}, 'This cannot be shown'), problem(error)];
  }
  if (own !== latest) return;
  main.removeAttribute('aria-busy');
  if (content === undefined) {
    signInView();
    return;
  }
  fill(main, content);
  document.title = `${main.querySelector('h1')?.firstChild?.textContent ?? ''} · Vault`;
  if (inPlace) return;
  (main.querySelector<HTMLElement>('[autofocus]') ?? main).focus({ preventScroll: true });
  const at = document.getElementById(anchorOf(parameters.get('at') ?? '-none-'));
  if (at) at.scrollIntoView();
  else scrollTo(0, 0);
}

const isUnsaved = (): boolean => main.querySelector('[data-unsaved]') !== null;

addEventListener('hashchange', () => {
  if (isUnsaved() && !confirm('Leave without saving?')) history.replaceState(null, '', shownHash);
  else void draw();
});
addEventListener('beforeunload', (event) => isUnsaved() && event.preventDefault());
addEventListener('keydown', (event) => {
  if (event.key !== '/' || (event.target as Element).closest('input, textarea, select')) return;
  event.preventDefault();
  const box = main.querySelector<HTMLElement>('.search');
  if (box) box.focus();
  else location.hash = hrefOf('search');
});
document.documentElement.dataset.theme = localStorage.getItem('theme') ?? '';
fill(document.body, header, main);
void draw();
