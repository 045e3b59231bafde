// The task board, and the drafts that wait for review.
import { call, type Place } from '../api.js';
import { badge, fill, h, note, pageLink, problem, type Child, when } from '../dom.js';
import { lazyDiff } from './page.js';

const BEAT_MILLISECONDS = 2000;

/** Those that are going on, or else the last. A heartbeat changes no file, so it is asked for. */
async function runsPanel(panel = h('div', { 'aria-live': 'polite' })): Promise<HTMLElement> {
  const { results } = await call('runs', {});
  const going = results.filter(({ status }) => status === 'running');
  const cards = (going.length > 0 ? going : results.slice(0, 1)).map(
    ({ id, status, started, total, tasks }) => {
      const ended = tasks.filter(
        (task) => task.status !== 'running' && task.status !== 'verifying',
      ).length;
      const lines = tasks
        .slice(-5)
        .map((task) =>
          h(
            'li',
            {},
            pageLink(task.path, task.title),
            badge(task.status),
            task.note && h('span', { class: 'note' }, ` ${task.note}`),
          ),
        );
      return h(
        'div',
        { class: 'card run' },
        h('strong', { title: id }, `Run of ${when(started)}`),
        badge(status),
        h('progress', { value: ended, max: total || 1, 'aria-label': 'Tasks ended' }),
        `${ended} of ${total}`,
        h('ul', { class: 'findings' }, lines),
      );
    },
  );
  if (going.length > 0)
    setTimeout(
      () => void (panel.isConnected && runsPanel(panel).catch(() => undefined)),
      BEAT_MILLISECONDS,
    );
  return fill(panel, cards);
}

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
          (claim ?? due) && note([claim?.actor, due && `due ${due}`].filter(Boolean).join(', ')),
          me.writes && mover(id, title, status),
        ),
      ),
      total > tasks.length && note(`and ${total - tasks.length} more`),
    ),
  );
  return [h('h1', {}, 'Tasks'), await runsPanel(), outcome, h('div', { class: 'board' }, shown)];
}

export async function draftsView({ me, refresh }: Place): Promise<Child> {
  const { results = [], total = 0 } = await call('review', { limit: 100 });
  const drafts = results.filter(({ type }) => type !== 'task' && type !== 'epic');
  const items = drafts.map(({ path, title, status, summary, updated }) => {
    const [outcome, change] = [h('div'), h('div')];
    // The hash is taken first, so that what is approved is never newer than what was shown.
    const show = async (): Promise<unknown> => {
      const { hash: ifHash } = await call('read', { ref: path, lines: '1' });
      const { results: versions } = await call('history', { ref: path });
      const approved = versions.find(({ operation }) => operation === 'review')?.version ?? 0;
      const actors = new Set(
        versions.filter(({ version }) => version > approved).map(({ actor }) => actor),
      );
      const approve = (): unknown =>
        call('review', { ref: path, ifHash }).then(refresh, (error: unknown) =>
          fill(outcome, problem(error)),
        );
      fill(outcome);
      return fill(
        change,
        lazyDiff(
          path,
          `${approved}..`,
          `${approved > 0 ? 'Since the last approval' : 'All of it'}, by ${[...actors].join(', ') || 'hand'}`,
          true,
        ),
        me.writes &&
          h(
            'p',
            {},
            h(
              'button',
              { class: 'primary', onclick: approve, 'aria-label': `Approve ${title}` },
              'Approve',
            ),
          ),
      );
    };
    const review = (): unknown => show().catch((error: unknown) => fill(outcome, problem(error)));
    return h(
      'li',
      {},
      h(
        'div',
        { class: 'actions' },
        h('button', { onclick: review, 'aria-label': `Review ${title}` }, 'Review'),
      ),
      pageLink(path, title),
      badge(status),
      summary && h('p', {}, summary),
      note([path, updated].filter(Boolean).join(' · ')),
      change,
      outcome,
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
