// The properties of every task, decision, identity and handoff, in one table. So a question about
// all of them costs one file, however many there are.
import { sectionText } from '../markdown/section-text.js';
import { frontmatterOf } from '../markdown/page.js';
import { oneLine, shorten } from '../markdown/words.js';
import { remembered } from '../collections.js';
import { fromText, shelfUnder, type Derivation } from './derived.js';
import { isLog } from './layout.js';
import { Properties, type Fields } from './properties.js';
import { tagTest } from './taxonomy.js';
import type { View } from './view.js';
import { wordsOfAll } from './word-table.js';

const COMMON = ['title', 'status', 'created', 'updated', 'tags'] as const;
/** Those that are most often empty come last, where they take no room. */
const TASK = [
  ...COMMON,
  'priority',
  'added',
  'epic',
  'subtask_of',
  'blocked_by',
  'evidence',
  'completed',
  'started',
  'due',
  'order',
  'assignee',
  'estimate',
  'prefers_after',
  'claimed_by',
  'claim_expires',
  'run',
] as const;

const COLUMNS = {
  task: TASK,
  epic: TASK,
  decision: [...COMMON, 'decision', 'category', 'actor', 'time', 'outcome', 'deviation', 'pins'],
  identity: [...COMMON, 'scope', 'name', 'team'],
  handoff: [...COMMON, 'actor', 'time', 'automatic'],
  lesson: COMMON,
  /** A page of no such type, which might be a broken task. */
  other: ['type'],
} as const;

export type Kind = keyof typeof COLUMNS;

/** A list has a line for each item, and what is absent is empty. */
export type Recorded<K extends Kind> = Record<
  (typeof COLUMNS)[K][number] | 'path' | 'problem',
  string
> & { kind: K };

function records(fields: Fields): Derivation<string[]> {
  const rowOf = async (text: string): Promise<string[]> => {
    const frontmatter = await frontmatterOf(text);
    const page = new Properties(frontmatter, fields);
    const fault = frontmatter.understood ? undefined : frontmatter.problems[0];
    const problem = fault ? `Line ${fault.line}: ${fault.message}` : '';
    const kind = Object.hasOwn(COLUMNS, page.type ?? '') ? (page.type as Kind) : 'other';
    if (kind === 'other')
      return fault || !KNOWN_ELSEWHERE.test(page.type ?? '')
        ? [kind, problem, page.type ?? '']
        : [];
    const cell = (name: string): string => {
      if (name === 'tags') return page.tags.map((tag) => tag.name).join('\n');
      const own = page.list(name).map(oneLine).join('\n');
      if (own === '' && name === 'title') return /^# +(.*)/m.exec(text)?.[1] ?? '';
      const written =
        name === 'evidence' || name === 'decision' ? own || sectionText(text, name) : undefined;
      return written === undefined
        ? own
        : shorten(oneLine(written), name === 'evidence' ? 20 : 300);
    };
    const row = [kind, problem, ...COLUMNS[kind].map(cell)];
    return row.slice(0, row.findLastIndex(Boolean) + 1);
  };
  return fromText(shelfUnder(fields, 'records', 2), rowOf, (reason) => ['other', reason, '']);
}

/** These fill most vaults, and are never mistaken for a task. */
const KNOWN_ELSEWHERE = /^(source|concept|entity|comparison|report|evaluation|index|note)$/;

const tables = new WeakMap<View, ReturnType<typeof wordsOfAll<string[]>>>();

/** In the order of their paths. */
export async function recordsOf<K extends Kind>(view: View, ...kinds: K[]): Promise<Recorded<K>[]> {
  const table = await remembered(tables, view, () =>
    wordsOfAll(view, records(view.policy.config.fields), (path) => !isLog(path)),
  );
  const classes = kinds.map((kind) => remembered(CLASSES, kind, () => classOf(kind)));
  const found: Recorded<K>[] = [];
  table.rows.forEach((row) => {
    const at = kinds.indexOf(row[1][0] as K);
    const Own = at < 0 ? undefined : classes[at];
    if (Own) found.push(new Own(row[0], row[1]) as Recorded<K>);
  });
  return found;
}

type RecordClass = new (path: string, row: readonly string[]) => object;

const CLASSES = new Map<Kind, RecordClass>();

/** A record reads its row in place. Copying the cells of thousands would take longer than the rest of a briefing. */
function classOf(kind: Kind): RecordClass {
  class Row {
    constructor(
      readonly path: string,
      readonly row: readonly string[],
    ) {}
  }
  ['kind', 'problem', ...COLUMNS[kind]].forEach((name, at) => {
    Object.defineProperty(Row.prototype, name, {
      get(this: Row) {
        return this.row[at] ?? '';
      },
    });
  });
  return Row;
}

export function itemsIn(cell: string): string[] {
  return cell === '' ? [] : cell.includes('\n') ? cell.split('\n') : [cell];
}

export function hasTags({ tags }: { tags: string }, wanted: readonly string[]): boolean {
  return wanted.every((typed) => itemsIn(tags).some(tagTest(typed)));
}
