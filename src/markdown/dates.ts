const DAY_MILLISECONDS = 86_400_000;
export const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const TIME = String.raw`(?:[Tt ]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[Zz]|UTC|[+-]\d\d(?::?\d\d)?)?)?`;
const ISO = new RegExp(String.raw`^(\d{4})-(\d\d)-(\d\d)${TIME}$`);

/** `day` is YYYY-MM-DD. A misspelt date has one meaning, but is not written that way. */
type DateReading =
  | { kind: 'valid' | 'misspelt'; day: string }
  | { kind: 'ambiguous'; days: [string, string] }
  | { kind: 'impossible' | 'unknown' };

export function readDate(typed: string): DateReading {
  const text = typed.trim();
  const iso = ISO.exec(text);
  if (iso) return reading('valid', calendarDay(iso[1], iso[2], iso[3]));

  const yearFirst =
    /^(\d{4})\s*[-/.年]\s*(\d\d?)\s*[-/.月]\s*(\d\d?)\s*[日.]?$/.exec(text) ??
    /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return reading('misspelt', calendarDay(yearFirst[1], yearFirst[2], yearFirst[3]));

  const yearLast = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4})$/.exec(text);
  if (yearLast) {
    const dayFirst = calendarDay(yearLast[3], yearLast[2], yearLast[1]);
    const monthFirst = calendarDay(yearLast[3], yearLast[1], yearLast[2]);
    if (dayFirst && monthFirst && dayFirst !== monthFirst) {
      return { kind: 'ambiguous', days: [dayFirst, monthFirst] };
    }
    return reading('misspelt', dayFirst ?? monthFirst);
  }
  return readNamedMonth(text);
}

/** The day that a value stands for, however it is spelt. */
export function dayOf(value: unknown): string | undefined {
  const date = typeof value === 'string' ? readDate(value) : undefined;
  return date && 'day' in date ? date.day : undefined;
}

/** The calendar day on this machine's clock. */
export function localDay(time = new Date()): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** To the second, in UTC, so that it means the same in every clone. */
export function timeText(milliseconds = Date.now()): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+Z$/, 'Z');
}

export function daysBetween(from: string, to: string): number {
  return Math.round((Date.parse(to) - Date.parse(from)) / DAY_MILLISECONDS);
}

function readNamedMonth(text: string): DateReading {
  const words = text.toLowerCase().replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /, '');
  const parts = (
    /^(?<month>[a-z]{3,})\.? (?<day>\d\d?)(st|nd|rd|th)?,? (?<year>\d{4})$/.exec(words) ??
    /^(?<day>\d\d?)(st|nd|rd|th|\.)?( of)?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4})$/.exec(
      words,
    )
  )?.groups;
  const month = MONTHS.findIndex((name) => name.startsWith(parts?.month ?? '?')) + 1;
  if (!parts || month === 0) return { kind: 'unknown' };
  return reading('misspelt', calendarDay(parts.year, String(month), parts.day));
}

function reading(kind: 'valid' | 'misspelt', day: string | undefined): DateReading {
  return day ? { kind, day } : { kind: 'impossible' };
}

function calendarDay(year = '', month = '', day = ''): string | undefined {
  const written = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (/^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/.test(written)) return written;
  const time = Date.parse(written);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(written)
    ? written
    : undefined;
}

const UNITS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
  mo: 2_592_000_000,
  y: 31_536_000_000,
};

/** Of a time as written in a page. A day counts from its start, and anything else is NaN. */
export function timeOf(written: string): number {
  const date = readDate(written);
  if (!('day' in date)) return NaN;
  return /:\d\d/.test(written) ? Date.parse(written) : Date.parse(`${date.day}T00:00`);
}

/** Of a length of time such as `30d` or `2 weeks`. */
export function millisecondsIn(typed: string): number | undefined {
  const [, count, unit = ''] =
    /^(\d{1,4}) ?(s|sec(?:ond)?s?|mo(?:nths?)?|m|min(?:ute)?s?|h|hours?|d|days?|w|weeks?|y|years?)$/.exec(
      typed.trim().toLowerCase(),
    ) ?? [];
  return count === undefined
    ? undefined
    : Number(count) * (UNITS[unit.startsWith('mo') ? 'mo' : unit.charAt(0)] ?? 0);
}
