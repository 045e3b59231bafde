import { call, type Answer, type Place } from '../api.js';
import { badge, fill, h, hrefOf, note, pageLink, problem, type Child } from '../dom.js';

const PAUSE_MILLISECONDS = 120;

function marked(text: string, question: string): Child {
  const words = question.match(/[\p{L}\p{N}]{2,}/gu) ?? [];
  const plain = text
    .replace(/!?\[\[(?:[^\]|]*\|)?([^\]]*)\]\]|\[([^\]]*)\]\([^)]*\)/g, '$1$2')
    .replace(/\*\*|`|(?<=^|\s)> (\[!\w+\][+-]?)?|\[\^[^\]]+\]:?|\|?( ?:?-{3,}:? ?\|)+/g, '')
    .replace(/(\s*\|)+/g, ' ·')
    .replace(/^ ·| ·$/g, '');
  const telling = words.filter(
    (word) => !/^(the|an|and|of|to|in|is|do|for|on|it|how|why|what)$/i.test(word),
  );
  return telling.length === 0
    ? plain
    : plain
        .split(new RegExp(`(?<![a-z])(${telling.join('|')})`, 'iu'))
        .map((part, at) => (at % 2 ? h('mark', {}, part) : part));
}

function hits({ results, total }: Answer<'suggest'>, question: string): Child {
  const items = results.map(({ path, title, heading, snippet, status, flags }) =>
    h(
      'li',
      {},
      pageLink(
        path,
        heading && !title.startsWith(heading) ? `${title} › ${heading}` : title,
        heading ?? undefined,
      ),
      status !== 'active' && badge(status),
      flags?.map(badge),
      h('p', {}, marked(snippet, question)),
      note(path),
    ),
  );
  return [
    note(total === 0 ? 'No page matches.' : `${results.length} of ${total} pages`),
    h('ul', { class: 'results' }, items),
  ];
}

async function recent(): Promise<Child> {
  const { results, total } = await call('list', { sort: 'updated', limit: 20 });
  const items = results
    .filter(({ path }) => !/^(AGENTS|CLAUDE|CODEX)\.md$/.test(path))
    .map(({ path, title, summary, updated }) =>
      h(
        'li',
        {},
        pageLink(path, title),
        summary && h('p', {}, summary),
        note([path, updated].filter(Boolean).join(' · ')),
      ),
    );
  return [
    note(total === 0 ? 'There are no pages yet.' : `The latest of ${total} pages`),
    h('ul', { class: 'results' }, items),
  ];
}

export function searchView({ parameters }: Place): Child {
  const found = h('div', { 'aria-live': 'polite' });
  const box = h('input', {
    type: 'search',
    class: 'search',
    placeholder: 'Ask in plain words, or with "a phrase", tag: or type:',
    'aria-label': 'Search',
    autofocus: true,
    value: parameters.get('q') ?? '',
  });
  const sources = h('input', { type: 'checkbox', checked: parameters.has('raw') });
  let [timer, latest] = [0, 0];
  const search = async (asked = false): Promise<void> => {
    const [own, text] = [++latest, box.value.trim()];
    if (box.isConnected)
      history.replaceState(
        null,
        '',
        hrefOf('search', { q: text, ...(sources.checked && { raw: '1' }) }),
      );
    const shown = await (
      text
        ? call(asked ? 'query' : 'suggest', { text, limit: 20, raw: sources.checked }).then(
            (answer) => hits(answer, text),
          )
        : recent()
    ).catch(problem);
    if (own === latest) fill(found, shown);
  };
  box.addEventListener('input', () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => void search(), PAUSE_MILLISECONDS);
  });
  sources.addEventListener('change', () => void search());
  const step = (event: Event): void => {
    const { key } = event as KeyboardEvent;
    const stops = [box, ...found.querySelectorAll('a')];
    if (key === 'Enter' && event.target === box) void search(true);
    if (key !== 'ArrowDown' && key !== 'ArrowUp') return;
    event.preventDefault();
    stops[
      stops.indexOf(event.target as HTMLInputElement) + (key === 'ArrowDown' ? 1 : -1)
    ]?.focus();
  };
  void search();
  return h(
    'div',
    { class: 'narrow', onkeydown: step },
    h('h1', { class: 'unseen' }, 'Search'),
    box,
    h('label', { class: 'choice' }, sources, 'Also search the full text of sources'),
    found,
  );
}
