// Keeps a result within what an agent should be handed at once.
import { shorten as shortened } from '../markdown/words.js';

/** In UTF-8. Clients warn at about 10,000 tokens. */
export const MOST_BYTES = 24_000;
const LISTS = ['findings', 'results'];
const TEXTS = ['content', 'diff', 'drawing', 'pack', 'explanation'];

type Fields = Record<string, unknown>;

export interface Bounded {
  fields: Fields;
  /** The result's long text, apart, so that it need not be escaped. */
  text?: string;
}

export interface Window {
  /** Where the caller wants to go on, and how much of that the operation has skipped itself. */
  offset: number;
  skipped: number;
  limit: number;
}

/** Without a window, as for a write that must not be repeated, what does not fit is only cut. */
export function bounded(result: object, window?: Window): Bounded {
  const { next, ...fields } = result as Fields;
  const textKey = TEXTS.find((key) => typeof fields[key] === 'string');
  if (textKey !== undefined) return withText({ ...fields, next }, textKey, window);
  const main = LISTS.find((key) => Array.isArray(fields[key]));
  const keys = main
    ? [main]
    : Object.keys(fields).filter((key) => key !== 'notices' && Array.isArray(fields[key]));
  // One task, say, has lists in it but is no list.
  if (!window || !(main ?? fields.totals ?? fields.nodes))
    return { fields: trimmed(fields, MOST_BYTES) };

  const { offset, skipped, limit } = window;
  const lists = keys.map((key) => (fields[key] as unknown[]).slice(offset - skipped));
  let [room, count] = [MOST_BYTES * 0.8, 0];
  const longest = Math.min(limit, Math.max(...lists.map(({ length }) => length)));
  while (count < longest && ((room -= sizeOf(lists.map((list) => list[count]))) > 0 || count === 0))
    count++;
  const totals = main ? [fields.total] : Object.values(fields.totals ?? {});
  const total = Math.max(
    ...lists.map(({ length }) => offset + length),
    ...totals.map((one) => Number(one) || 0),
  );
  const more = count > 0 && offset + count < total && { next: { offset: offset + count } };
  const shown = Object.fromEntries(keys.map((key, at) => [key, lists[at]?.slice(0, count)]));
  return { fields: trimmed({ ...fields, ...shown, ...more }, MOST_BYTES) };
}

function withText({ next, ...fields }: Fields, key: string, window: Window | undefined): Bounded {
  const { [key]: given, ...rest } = fields;
  const whole = given as string;
  const { text, end } = pieceOf(whole, window?.offset ?? 0, MOST_BYTES * 0.75);
  // The text says what an outline or a pack's results do.
  const own: Fields = {
    ...rest,
    outline: undefined,
    ...(key === 'pack' && { results: undefined }),
  };
  let more: object | undefined = end === undefined ? undefined : { offset: end };
  if (
    typeof rest.line === 'number' &&
    !rest.outline &&
    (end !== undefined || typeof next === 'string')
  ) {
    // A page goes on by lines, and `offset` is within the first of them.
    const before = whole.slice(0, end);
    const line = rest.line + before.split('\n').length - 1;
    const offset = before.length - before.lastIndexOf('\n') - 1;
    const last = typeof next === 'string' ? next.split('-')[1] : rest.endLine;
    more = { lines: `${line}-${String(last)}`, offset };
    own.endLine = offset > 0 ? line : line - 1;
    own.notices = (rest.notices as string[] | undefined)?.filter(
      (one) => !one.startsWith('Cut after'),
    );
  }
  return {
    fields: {
      ...trimmed(own, MOST_BYTES / 5),
      ...(more && (window ? { next: more } : { cut: [key] })),
    },
    text,
  };
}

/** From `start`, ending with a whole line if one ends near the limit. */
export function pieceOf(
  whole: string,
  start: number,
  bytes: number,
): { text: string; end?: number } {
  const { read } = new TextEncoder().encodeInto(whole.slice(start), new Uint8Array(bytes));
  if (start + read >= whole.length) return { text: whole.slice(start) };
  const line = whole.lastIndexOf('\n', start + read - 1) + 1;
  const end = line > start + read / 2 ? line : start + read;
  return { text: whole.slice(start, end), end };
}

function sizeOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value ?? null));
}

/** Shortens every list and text alike, until the whole fits. `cut` names what was shortened. */
export function trimmed(fields: Fields, bytes: number): Fields {
  let now = fields;
  for (let most = 256; sizeOf(now) > bytes && most >= 1; most /= 2) {
    const cut = new Set<string>();
    const shorten = (value: unknown, key: string): unknown => {
      if (typeof value === 'string' && value.length > 200 + most * 50) {
        cut.add(key);
        return shortened(value, 200 + most * 50);
      }
      if (typeof value !== 'object' || value === null) return value;
      const entries = Object.entries(value);
      const room = Array.isArray(value) ? most : Math.max(most, 32);
      if (entries.length > room) cut.add(`${key} (${room} of ${entries.length})`);
      const kept = entries.slice(0, room);
      return Array.isArray(value)
        ? kept.map(([, one]) => shorten(one, key))
        : Object.fromEntries(kept.map(([name, one]) => [name, shorten(one, name)]));
    };
    const short = shorten(fields, 'result') as Fields;
    now = { ...short, cut: `Too long, so cut: ${[...cut].slice(0, 8).join(', ')}. Ask for less.` };
  }
  return now;
}
