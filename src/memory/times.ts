import { VaultError } from '../errors.js';
import { localDay, millisecondsIn, readDate } from '../markdown/dates.js';

export function durationOf(typed: string): number {
  const length = millisecondsIn(typed);
  if (length) return length;
  throw new VaultError(
    'invalid_input',
    `"${typed}" is not a length of time. Write it as 90s, 30m, 2h, 1d, 1w, 6mo or 1y.`,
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
