import { VaultError } from '../errors.js';
import { localDay, readDate } from '../markdown/dates.js';

const UNITS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
};

/** Of a time as written in a page. A day counts from its start, and anything else is NaN. */
export function timeOf(written: string): number {
  const date = readDate(written);
  if (!('day' in date)) return NaN;
  return /:\d\d/.test(written) ? Date.parse(written) : Date.parse(`${date.day}T00:00`);
}

export function durationOf(typed: string): number {
  const [, count, unit = ''] = /^([1-9]\d{0,3}) ?([smhdw])$/i.exec(typed.trim()) ?? [];
  if (count) return Number(count) * (UNITS[unit.toLowerCase()] ?? 0);
  throw new VaultError(
    'invalid_input',
    `"${typed}" is not a length of time. Write it as 90s, 30m, 2h, 1d or 1w.`,
  );
}

/** A day in any spelling, or one counted from today. */
export function dueDay(typed: string): string {
  const ahead = typed
    .trim()
    .toLowerCase()
    .replace(/^tomorrow$/, '1d')
    .replace(/^\+/, '');
  if (ahead === 'today') return localDay();
  if (/^[1-9]\d{0,3}[dw]$/.test(ahead)) return localDay(new Date(Date.now() + durationOf(ahead)));
  const date = readDate(typed);
  if ('day' in date) return date.day;
  const complaint =
    date.kind === 'ambiguous'
      ? `is ambiguous. Write ${date.days.join(' or ')}.`
      : `is not ${date.kind === 'impossible' ? 'in the calendar' : 'a day'}. Write YYYY-MM-DD, today, tomorrow, or a span such as 3d or 2w.`;
  throw new VaultError('invalid_input', `The due date "${typed}" ${complaint}`);
}
