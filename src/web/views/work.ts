// The task board, and the drafts that wait for review.
import { call, type Place } from '../api.js';
import { badge, fill, h, note, pageLink, problem, type Child } from '../dom.js';
import { lazyDiff } from './page.js';

export async function boardView({ me, refresh }: Place): Promise<Child> {
  const { columns } = await call('taskBoard', { limit: 30 });
  const outcome = h('div');
  const mover = (id: string, title: string, now: string): Child => {
    const select = h(
      'select',
      { 'aria-label': `Status of ${title}` },
      columns.map(({ status }) =>
        h('option', { value: status, selected: status === now }, status.replace('_', ' ')),
      ),
    );
    const move = (): void => {
      const status = columns[select.selectedIndex]?.status ?? 'todo';
      const evidence = status === 'done' ? prompt('What shows that it is done?') : '';
      if (evidence !== null)
        call('taskMove', { id, status, evidence: evidence ? [evidence] : [] }).then(
          refresh,
          (error: unknown) => fill(outcome, problem(error)),
        );
    };
    const button = h('button', { hidden: true, onclick: move }, 'Move');
    select.addEventListener('change', () => (button.hidden = select.value === now));
    return h('div', {}, select, ' ', button);
  };
  const shown = columns.map(({ status, total, tasks }) =>
    h(
      'section',
      {},
      h('h2', {}, status.replace('_', ' '), ' ', h('span', { class: 'note' }, total)),
      tasks.map(({ id, path, title, priority, blocked, claim, due }) =>
        h(
          'div',
          { class: 'card' },
          pageLink(path, title),
          h('div', {}, priority !== 'medium' && badge(priority), blocked && badge('blocked')),
          (claim ?? due) && note([claim?.by, due && `due ${due}`].filter(Boolean).join(', ')),
          me.writes && mover(id, title, status),
        ),
      ),
      total > tasks.length && note(`and ${total - tasks.length} more`),
    ),
  );
  return [h('h1', {}, 'Tasks'), outcome, h('div', { class: 'board' }, shown)];
}

export async function draftsView({ me, refresh }: Place): Promise<Child> {
  const { results = [], total = 0 } = await call('review', { limit: 100 });
  const drafts = results.filter(({ type }) => type !== 'task' && type !== 'epic');
  const items = drafts.map(({ path, title, status, summary, updated }) => {
    const outcome = h('div');
    const approve = (): unknown =>
      call('review', { ref: path }).then(refresh, (error: unknown) =>
        fill(outcome, problem(error)),
      );
    const change = h('div');
    const show = async (): Promise<unknown> => {
      const [last] = (await call('history', { ref: path, limit: 1 })).results;
      return fill(
        change,
        last
          ? lazyDiff(path, String(last.version), `${last.actor}: ${last.reason}`, true)
          : note('It has not been committed yet.'),
      );
    };
    const buttons = [
      h('button', { onclick: show, 'aria-label': `Last change to ${title}` }, 'Last change'),
      ' ',
      me.writes &&
        h(
          'button',
          { class: 'primary', onclick: approve, 'aria-label': `Approve ${title}` },
          'Approve',
        ),
    ];
    return h(
      'li',
      {},
      h('div', { class: 'actions' }, buttons),
      pageLink(path, title),
      badge(status),
      summary && h('p', {}, summary),
      note([path, updated].filter(Boolean).join(' · ')),
      outcome,
      change,
    );
  });
  return h(
    'div',
    { class: 'narrow' },
    h('h1', {}, 'Drafts'),
    drafts.length === 0 && note('No draft waits for review.'),
    h('ul', { class: 'results' }, items),
    total > results.length && note(`The latest ${results.length} of ${total}.`),
  );
}
