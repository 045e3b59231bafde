// The vault's health, and the audit timeline.
import { call, type Place } from '../api.js';
import { badge, h, hrefOf, note, problem, table, when, type Child } from '../dom.js';
import { findingList } from './edit.js';

const MOST_FINDINGS = 50;

export async function healthView({ me: { sync } }: Place): Promise<Child> {
  const { counts, health } = await call('status', {});
  const { findings } = await call('lint', { baseline: false });
  const countOf = (rule: string): number => findings.filter((one) => one.rule === rule).length;
  const figures = {
    Pages: counts.pages,
    Sources: counts.sources,
    'New errors': health.errors,
    'New warnings': health.warnings,
    'Broken links': countOf('broken-link'),
    Orphans: countOf('orphan'),
    Stale: countOf('SR-008'),
    Uncommitted: health.uncommitted,
  };
  const rules = [
    ...new Set(
      findings.toSorted((a, b) => a.severity.localeCompare(b.severity)).map(({ rule }) => rule),
    ),
  ].map((rule) => {
    const own = findings.filter((one) => one.rule === rule);
    return h(
      'details',
      {},
      h('summary', {}, h('strong', {}, rule), badge(own[0]?.severity), ` ${own.length}`),
      findingList(own.slice(0, MOST_FINDINGS), true),
      own.length > MOST_FINDINGS && note(`and ${own.length - MOST_FINDINGS} more`),
    );
  });
  return [
    h('h1', {}, 'Health'),
    h(
      'dl',
      { class: 'figures' },
      Object.entries(figures).map(([name, count]) =>
        h('div', { class: 'card' }, h('dt', {}, name), h('dd', {}, count.toLocaleString())),
      ),
    ),
    note(
      `Last full lint: ${health.lastLint ?? 'none on record'}. Last ingest: ${health.lastIngest ?? 'none on record'}.`,
      health.baselined > 0 && ` The baseline accepts ${health.baselined} of the findings below.`,
      sync && !sync.error && ` Synced ${when(sync.time)}.`,
    ),
    sync?.error && problem(`The last sync failed. ${sync.error}`),
    h('h2', {}, 'Findings'),
    rules.length > 0 ? rules : note('No rule objects to anything.'),
  ];
}

export async function auditView({ parameters }: Place): Promise<Child> {
  const filter = Object.fromEntries(
    [...parameters].filter(([name, value]) => value && name !== 'offset'),
  );
  const [{ results = [], total = 0, next, failures }, { intact, breaks = [] }] = await Promise.all([
    call('audit', { ...filter, offset: Number(parameters.get('offset')) }),
    call('audit', { check: 'verify' }),
  ]);
  const input = (name: string, label: string, placeholder = ''): Child =>
    h('label', {}, label, h('input', { name, placeholder, value: filter[name] }));
  const kinds = ['', 'write', 'read', 'refusal', 'failure', 'redaction'].map((kind) =>
    h('option', { value: kind, selected: kind === filter.kind }, kind || 'all'),
  );
  const apply = (event: Event): void => {
    event.preventDefault();
    location.hash = hrefOf(
      'audit',
      Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<string, string>,
    );
  };
  const rows = results.map(({ time, actor, kind, operation, detail, correlation }) => [
    when(time),
    actor,
    badge(kind),
    operation,
    detail.length > 140 ? `${detail.slice(0, 140).replace(/,? \S*$/, '')} …` : detail,
    correlation && h('a', { href: hrefOf('audit', { correlation }) }, correlation),
  ]);
  return [
    h('h1', {}, 'Audit'),
    h(
      'form',
      { class: 'fields', onsubmit: apply },
      input('actor', 'Actor'),
      input('operation', 'Operation'),
      h('label', {}, 'Kind', h('select', { name: 'kind' }, kinds)),
      input('since', 'Since', '7d'),
      h('button', {}, 'Filter'),
    ),
    intact
      ? note(
          `${total} events, of which ${failures?.total ?? 0} were refused or failed. The journal is intact.`,
        )
      : breaks.map(({ path, message }) => problem(`${path ?? ''} ${message}`)),
    h(
      'div',
      { class: 'timeline' },
      table(['Time', 'Actor', 'Kind', 'Operation', 'Detail', 'Correlation'], rows),
    ),
    next !== undefined &&
      h('p', {}, h('a', { href: hrefOf('audit', { ...filter, offset: String(next) }) }, 'Earlier')),
  ];
}
