// Numbers and dates in a statement, in a form in which two spellings of one are equal.
import { MONTHS } from '../../markdown/dates.js';
const SMALL =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(
    ' ',
  );
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');

const SCALES: Record<string, number> = {
  k: 1e3,
  hundred: 100,
  thousand: 1e3,
  million: 1e6,
  billion: 1e9,
  dozen: 12,
  万: 1e4,
  亿: 1e8,
};

/** What each unit measures, and its size. */
const UNITS: [measure: string, names: string, size: number][] = [
  ['time', 'ms|milliseconds?|毫秒', 0.001],
  ['time', 's|secs?|seconds?|秒', 1],
  ['time', 'mins?|minutes?|分钟', 60],
  ['time', 'h|hrs?|hours?|个?小时', 3600],
  ['time', 'd|days?|天', 86_400],
  ['time', 'weeks?|周', 604_800],
  ['time', 'months?|个月', 2_628_000],
  ['time', 'years?|年', 31_536_000],
  ['size', 'bytes?', 1],
  ['size', 'ki?b|kilobytes?', 1e3],
  ['size', 'mi?b|megabytes?', 1e6],
  ['size', 'gi?b|gigabytes?', 1e9],
  ['size', 'ti?b|terabytes?', 1e12],
  ['length', 'mm|millimet(?:re|er)s?', 0.001],
  ['length', 'cm|centimet(?:re|er)s?', 0.01],
  ['length', 'm|met(?:re|er)s?|米', 1],
  ['length', 'km|kilomet(?:re|er)s?|公里', 1000],
  ['mass', 'mg|milligrams?', 0.001],
  ['mass', 'g|grams?|克', 1],
  ['mass', 'kg|kilo(?:gram)?s?|公斤|千克', 1000],
  ['volume', 'ml|millilit(?:re|er)s?', 0.001],
  ['volume', 'l|lit(?:re|er)s?', 1],
  ['share', '%|per ?cent', 1],
  ['', '°[cf]?|degrees|dollars?|euros?|pounds|usd|eur|gbp|元', 1],
];
const UNIT_TESTS = UNITS.map(([measure, names, size]) => ({
  measure,
  size,
  test: new RegExp(`^(?:${names})$`, 'i'),
}));

const MONTH = `(?:${MONTHS.map((name) => `${name.charAt(0).toUpperCase()}${name.slice(1, 3)}(?:${name.slice(3)})?`).join('|')}|Sept)\\b\\.?`;
const DAY = String.raw`\d\d?(?:st|nd|rd|th)?\b`;
const DATE = new RegExp(
  [
    String.raw`\b\d{4}[-/]\d\d[-/]\d\d\b`,
    String.raw`(?:\d{4} ?年 ?)?\d\d? ?月(?: ?\d\d? ?[日号])?|\d{4} ?年|(?:周|星期)[一二三四五六日天]`,
    String.raw`\b(?:${DAY} (?:of )?${MONTH}|(?!^May [a-z])${MONTH}(?: ${DAY})?|Q[1-4]\b)(?:,? \d{4}\b)?`,
    String.raw`\b(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)days?\b`,
    String.raw`\b\d\d?(?::\d\d)? ?[apAP]\.?[mM]\b|\b\d\d?:\d\d\b`,
    String.raw`(?<=(?:^|\b(?:[Ii]n|[Tt]he|since|until|by|of|from) ))(?:19|20)\d\d\b(?![.,]\d)`,
  ].join('|'),
  'g',
);
const IN_WORDS = `(?:${TENS.join('|')})(?:[- ](?:${SMALL.slice(1, 10).join('|')}))?|${SMALL.join('|')}|twice|half an?`;
const NUMBER = new RegExp(
  String.raw`(?<![a-z\d_.]|[a-z]-)(v?\d+(?:\.\d+){2,}|\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?|(?:${IN_WORDS})\b)(?: ?(${Object.keys(SCALES).join('|')})(?![a-z]))?(?:[ -]?(${UNITS.map(([, names]) => names).join('|')})(?![a-z]))?(?![a-z\d])`,
  'gi',
);

/** `measure` is `date`, `clock`, `weekday`, what a unit measures, or empty. A date's unknown parts are `?`. */
export interface Quantity {
  measure: string;
  value: string;
}

function dateOf(text: string): Quantity {
  const [, hour, minute = '00', half] = /^(\d\d?)(?::(\d\d))? ?(?:([ap])\.?m)?$/i.exec(text) ?? [];
  if (hour)
    return {
      measure: 'clock',
      value: `${half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour)}:${minute}`,
    };
  if (/day|周|星期/.test(text))
    return { measure: 'weekday', value: text.replace(/s$|周|星期/, '') };
  const year = /\d{4}/.exec(text)?.[0] ?? '?';
  const quarter = /Q(\d)/.exec(text)?.[1];
  const small = quarter ? [] : (text.replace(year, '').match(/\d+/g) ?? []).map(Number);
  const named = MONTHS.findIndex((name) => text.toLowerCase().includes(name.slice(0, 3))) + 1;
  const [month, day] = named ? [named, small[0]] : small;
  return {
    measure: 'date',
    value: [year, quarter ?? (month ? Math.ceil(month / 3) : '?'), month || '?', day ?? '?'].join(
      '-',
    ),
  };
}

function amountOf(typed: string): number {
  const words = typed.toLowerCase().split(/[- ]/);
  if (/^\d/.test(typed)) return Number(typed.replaceAll(',', ''));
  if (words[0] === 'half' || words[0] === 'twice') return words[0] === 'half' ? 0.5 : 2;
  return words.reduce(
    (sum, word) =>
      sum + (TENS.includes(word) ? (TENS.indexOf(word) + 2) * 10 : SMALL.indexOf(word)),
    0,
  );
}

/** With the text that is left when they are taken out. */
export function quantitiesIn(text: string): { quantities: Quantity[]; rest: string } {
  const quantities: Quantity[] = [];
  const rest = text
    .replace(DATE, (date) => {
      quantities.push(dateOf(date));
      return ' ';
    })
    .replace(NUMBER, (_, digits: string, scale?: string, unit?: string) => {
      const { measure = '', size = 1 } =
        (unit ? UNIT_TESTS.find(({ test }) => test.test(unit)) : undefined) ?? {};
      const amount = amountOf(digits) * (SCALES[scale?.toLowerCase() ?? ''] ?? 1) * size;
      quantities.push({
        measure,
        value: /\..*\./.test(digits)
          ? digits.replace(/^v/i, '')
          : String(Number(amount.toPrecision(12))),
      });
      return ' ';
    });
  return { quantities, rest };
}

/** A date agrees with one that says more. 1 GB agrees with 1024 MB, and a month with 30 days. */
export function agree(a: Quantity, b: Quantity): boolean {
  if (a.measure !== b.measure) return false;
  const [x, y] = [Number(a.value), Number(b.value)];
  if (a.measure === 'size') return a.value === b.value || Math.abs(x / y - 1) < 0.025;
  if (a.measure === 'time' && x > 2_500_000) return Math.abs(x / y - 1) < 0.015;
  if (a.measure !== 'date')
    return a.value === b.value || isRounded(a.value, y) || isRounded(b.value, x);
  const theirs = b.value.split('-');
  const both = a.value
    .split('-')
    .flatMap((part, at) => (part === '?' || theirs[at] === '?' ? [] : part === theirs[at]));
  return both.length > 0 && both.every(Boolean);
}

function isRounded(short: string, long: number): boolean {
  const places = short.split('.')[1]?.length ?? 0;
  return places >= 2 && Math.abs(long - Number(short)) <= 0.5000001 * 10 ** -places;
}
