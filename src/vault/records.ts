// The properties of every task, decision, identity and handoff, in one table. So a question about
// all of them costs one file, however many there are.
import { sectionText } from '../markdown/contained.js';
import { frontmatterOf } from '../markdown/page.js';
import { oneLine, shorten } from '../markdown/words.js';
import { remembered } from '../collections.js';
import { digest } from './cache.js';
import { fromText, type Derivation } from './derived.js';
import { isLog } from './layout.js';
import { Properties, type Fields } from './properties.js';
import type { View } from './view.js';
import { wordsOfAll } from './word-table.js';

const COMMON = ['title', 'status', 'created', 'updated', 'tags'] as const;
const TASK = [
  ...COMMON,
  'priority',
  'order',
  'due',
  'estimate',
  'assignee',
  'blocked_by',
  'prefers_after',
  'subtask_of',
  'epic',
  'added',
  'started',
  'completed',
  'claimed_by',
  'claim_expires',
  'evidence',
] as const;

const COLUMNS = {
  task: TASK,
  epic: TASK,
  decision: [...COMMON, 'decision', 'category', 'actor', 'time', 'outcome', 'deviation', 'pins'],
  identity: [...COMMON, 'scope', 'name', 'team'],
  handoff: [...COMMON, 'actor', 'time'],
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
    return [kind, problem, ...COLUMNS[kind].map(cell)];
  };
  const name = `records-${digest(JSON.stringify(fields)).slice(0, 8)}`;
  return fromText({ name, fanOut: 2 }, rowOf, (reason) => ['other', reason, '']);
}

/** These fill most vaults, and are never mistaken for a task. */
const KNOWN_ELSEWHERE = /^(source|concept|entity|comparison|report|evaluation|index|note)$/;

const tables = new WeakMap<View, ReturnType<typeof wordsOfAll<string[]>>>();

/** In the order of their paths. */
export async function recordsOf<K extends Kind>(view: View, ...kinds: K[]): Promise<Recorded<K>[]> {
  const table = await remembered(tables, view, () =>
    wordsOfAll(view, records(view.policy.config.fields), (path) => !isLog(path)),
  );
  const found: Recorded<K>[] = [];
  for (const { 0: path, 1: row } of table.rows) {
    const kind = row[0] as K;
    if (!kinds.includes(kind)) continue;
    const record: Record<string, string> = { kind, path, problem: row[1] ?? '' };
    COLUMNS[kind].forEach((name, at) => (record[name] = row[at + 2] ?? ''));
    found.push(record as Recorded<K>);
  }
  return found;
}

export function itemsIn(cell: string): string[] {
  return cell === '' ? [] : cell.split('\n');
}
