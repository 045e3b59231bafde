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
  if (textKey !== undefined) {
    const { [textKey]: whole, ...rest } = fields;
    const { text, end } = pieceOf(whole as string, window?.offset ?? 0, MOST_BYTES * 0.75);
    // The text says what an outline or a pack's results do.
    const own = { ...rest, outline: undefined, ...(textKey === 'pack' && { results: undefined }) };
    const more =
      end === undefined ? typeof next === 'string' && { lines: next, offset: 0 } : { offset: end };
    const continued = more && (window ? { next: more } : { cut: [textKey] });
    return { fields: { ...trimmed(own, MOST_BYTES / 5), ...continued }, text };
  }
  const listKey = LISTS.find((key) => Array.isArray(fields[key]));
  if (!window || listKey === undefined) return { fields: trimmed({ ...fields, next }, MOST_BYTES) };

  const { offset, skipped, limit } = window;
  const all = (fields[listKey] as unknown[]).slice(offset - skipped);
  let room = MOST_BYTES * 0.8;
  const shown = all.slice(0, limit).filter((one, at) => (room -= sizeOf(one)) > 0 || at === 0);
  const total = typeof fields.total === 'number' ? fields.total : offset + all.length;
  const end = offset + shown.length;
  const more = shown.length > 0 && end < total && { next: { offset: end } };
  return { fields: trimmed({ ...fields, [listKey]: shown, ...more }, MOST_BYTES) };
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
