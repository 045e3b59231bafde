// One timeline of the writes in git, and of the calls in the journal.
import { compareText, mapInBatches, tally } from '../../collections.js';
import { VaultError } from '../../errors.js';
import { listCommits, type Commit } from '../../git/history.js';
import { readSettings } from '../../git/settings.js';
import { millisecondsIn, timeOf } from '../../markdown/dates.js';
import { jsonLines } from '../../markdown/json-lines.js';
import { fold } from '../../markdown/words.js';
import { paged, type Paged, type Paging } from '../../paging.js';
import { gitUser } from '../../vault/actor.js';
import { pendingReads, READS, type Entry, type Status } from '../../store/reads.js';
import { ownLogsOf } from '../../vault/receipts.js';
import { dayFrom } from '../../vault/selection.js';
import { didYouMean } from '../../vault/nearest.js';
import type { Workspace } from '../../vault/workspace.js';

export interface AuditEvent {
  time: string;
  kind: 'write' | 'read' | 'refusal' | 'failure' | 'redaction';
  actor: string;
  operation: string;
  status: Status;
  correlation: string | null;
  commit: string | null;
  /** A commit's description, a question, the pages that were read, the cause of a failure, or the kinds that were redacted. */
  detail: string;
}

export interface Period {
  since?: string;
  until?: string;
}

export interface AuditFilter extends Period {
  actor?: string;
  operation?: string;
  status?: Status;
  kind?: AuditEvent['kind'];
  correlation?: string;
}

export interface Timeline extends Paged<AuditEvent> {
  /** Of all that match, and not only of this page. */
  failures: {
    total: number;
    byCause: Record<string, number>;
    byActor: Record<string, number>;
    byOperation: Record<string, number>;
  };
}

/** A day counts whole. */
function boundOf(typed: string, end: boolean): number {
  const [age, day] = [millisecondsIn(typed), dayFrom(typed)];
  const time =
    age !== undefined
      ? Date.now() - age
      : /\d:\d\d/.test(typed)
        ? timeOf(typed)
        : Date.parse(`${day ?? ''}T${end ? '23:59:59.999' : '00:00'}`);
  if (!Number.isNaN(time)) return time;
  throw new VaultError(
    'invalid_input',
    `"${typed}" is not a day (2026-03-01), a time (2026-03-01T09:30) or an age (7d, 2h).`,
  );
}

export function within({ since, until }: Period): (event: { time: string }) => boolean {
  const [from, to] = [
    since === undefined ? -Infinity : boundOf(since, false),
    until === undefined ? Infinity : boundOf(until, true),
  ];
  return ({ time }) => !(Date.parse(time) < from || Date.parse(time) > to);
}

/** From every clone's committed journal, and what waits in this one. */
export async function journalEntries(workspace: Workspace): Promise<(Entry & { actor: string })[]> {
  const [view, settings] = await Promise.all([
    workspace.wholeView(),
    readSettings(workspace.requireRepository()),
  ]);
  const committed = await mapInBatches(ownLogsOf(view, READS), async (path) =>
    jsonLines<Entry>(await view.text(path)),
  );
  const user = gitUser(settings);
  return [...committed.flat(), ...pendingReads(workspace).map(({ entry }) => entry)].flatMap(
    ({ time, operation, actor = user, ...rest }) =>
      typeof time === 'string' && typeof operation === 'string' && typeof actor === 'string'
        ? { time, operation, actor, ...rest }
        : [],
  );
}

function listOf(values: unknown): string {
  return Array.isArray(values) ? values.join(', ') : '';
}

function eventsOf(entry: Entry & { actor: string }): AuditEvent[] {
  const { time, actor, operation, status = 'ok', correlation = null, commit = null } = entry;
  const event = (kind: AuditEvent['kind'], detail: string): AuditEvent => ({
    time,
    kind,
    actor,
    operation,
    status,
    correlation,
    commit,
    detail,
  });
  if (status !== 'ok')
    return [
      event(
        status === 'refused' ? 'refusal' : 'failure',
        listOf(entry.rules) || (entry.code ?? ''),
      ),
    ];
  return [
    ...(entry.redactions ? [event('redaction', listOf(entry.redactions))] : []),
    ...(commit
      ? []
      : [
          entry.write
            ? event('write', entry.duplicate ? 'It was there already' : 'No commit')
            : event('read', entry.text ?? listOf(entry.results)),
        ]),
  ];
}

/** The journal knows the command's whole name, and the time to the millisecond. */
function writeOf(
  { id, authored, author, subject, trailers }: Commit,
  calls: ReadonlyMap<string | undefined, Entry>,
): AuditEvent {
  const [, operation = 'commit', detail = subject] = /^\[([\w-]+)\] *(.*)/.exec(subject) ?? [];
  const [named, call] = [new Map(trailers), calls.get(id)];
  return {
    time: call?.time ?? new Date(authored).toISOString(),
    kind: 'write',
    actor: named.get('actor') ?? author,
    operation: call?.operation ?? operation,
    status: 'ok',
    correlation: named.get('correlation') ?? null,
    commit: id,
    detail,
  };
}

/** The latest first. */
export async function timeline(
  workspace: Workspace,
  request: AuditFilter & Paging,
): Promise<Timeline> {
  const repository = workspace.requireRepository();
  const inPeriod = within(request);
  const [entries, commits] = await Promise.all([
    journalEntries(workspace),
    repository
      .head()
      .then((head) =>
        head ? listCommits(repository, [head, '--', ...repository.pathspec.slice(1)]) : [],
      ),
  ]);
  const calls = new Map(entries.map((entry) => [entry.commit, entry]));
  const matches = (event: AuditEvent): boolean =>
    (['actor', 'status', 'kind', 'correlation'] as const).every(
      (key) => request[key] === undefined || fold(request[key]) === fold(event[key] ?? ''),
    ) &&
    (request.operation === undefined ||
      `${event.operation} `.startsWith(`${fold(request.operation)} `));
  const all = [...commits.map((commit) => writeOf(commit, calls)), ...entries.flatMap(eventsOf)];
  const events = all
    .filter((event) => inPeriod(event) && matches(event))
    .sort((a, b) => compareText(b.time, a.time));
  for (const key of events.length === 0 ? (['actor', 'operation'] as const) : []) {
    const [typed, known] = [request[key], new Set(all.map((event) => fold(event[key])))];
    const advice = typed === undefined || known.has(fold(typed)) ? '' : didYouMean(typed, known);
    if (advice) workspace.notify(`No entry has that ${key}.${advice}`);
  }
  const failed = events.filter(({ status }) => status !== 'ok');
  const by = (key: 'actor' | 'operation'): Record<string, number> =>
    Object.fromEntries(tally(failed.map((event) => event[key])));
  return {
    ...paged(events, request),
    failures: {
      total: failed.length,
      byCause: Object.fromEntries(tally(failed.flatMap(({ detail }) => detail.split(', ')))),
      byActor: by('actor'),
      byOperation: by('operation'),
    },
  };
}

const COLUMNS = [
  'time',
  'kind',
  'actor',
  'operation',
  'status',
  'correlation',
  'commit',
  'detail',
] as const;

/** Every cell is quoted, and one that a spreadsheet would take for a formula gets an apostrophe. */
export function timelineCsv(events: readonly AuditEvent[]): string {
  const cell = (value: string | null): string =>
    `"${(value ?? '')
      .replace(/\p{Cc}+/gu, ' ')
      .replace(/^(?=\s*[=+\-@＝＋－＠])/, "'")
      .replaceAll('"', '""')}"`;
  return [
    COLUMNS.join(),
    ...events.map((event) => COLUMNS.map((name) => cell(event[name])).join()),
  ].join('\n');
}
