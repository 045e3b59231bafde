// Personal data that has a form of its own. Names and addresses have none, and are not found.
import { apart, replaceStretches, type Stretch } from './hazard.js';

const digitsOf = (text: string): string => text.replace(/\D/g, '');

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (const [at, digit] of Array.from(digits, Number).reverse().entries()) {
    const weighed = at % 2 === 0 ? digit : digit * 2;
    sum += weighed > 9 ? weighed - 9 : weighed;
  }
  return sum % 10 === 0;
}

function isCard(text: string): boolean {
  const issued =
    /^(4(\d{12}|\d{15}|\d{18})|(5[1-5]|2[2-7])\d{14}|3[47]\d{13}|(3[0568]|6[0245])\d{12,17})$/;
  const digits = digitsOf(text);
  return issued.test(digits) && passesLuhn(digits);
}

function isIban(text: string): boolean {
  const plain = text.replace(/[\s-]/g, '');
  const turned = Array.from(plain.slice(4) + plain.slice(0, 4), (one) => parseInt(one, 36)).join(
    '',
  );
  return (
    plain.length >= 15 &&
    plain.length <= 34 &&
    /\d{4}/.test(plain.slice(4)) &&
    BigInt(turned) % 97n === 1n
  );
}

function isPhone(text: string): boolean {
  return digitsOf(text).length >= 9 && digitsOf(text).length <= 15;
}

/** A number does not begin or end inside a longer one, a word, a path or an address. */
const alone = (pattern: RegExp, flags = ''): RegExp =>
  new RegExp(String.raw`(?<![\w/#=+.-])(?:${pattern.source})(?![\w/]|[.-]\d)`, `g${flags}`);

const PATTERNS: [what: string, pattern: RegExp, test?: (value: string) => boolean][] = [
  [
    'email',
    /(?<![\p{L}\d._%+-])(?<!:\/\/\S{0,100})(?<!\b(?:ssh|scp|sftp|rsync) (?:-\S+ ){0,4})(?!git@)[\p{Script=Latin}\d._%+'-]{1,64}@(?:[\p{Script=Latin}\d-]{1,63}\.){1,5}(?!(?:png|jpe?g|svg|gif|webp|md|js|ts)\b)[a-z]{2,24}\b/giu,
  ],
  ['card', alone(/\d{13,19}|\d{4}(?:[ \u00a0-]\d{3,6}){2,4}/), isCard],
  [
    'iban',
    alone(
      /[A-Z]{2}\d\d(?:[A-Z\d]{11,30}|(?:[ \u00a0-][A-Z\d]{4}){2,7}(?:[ \u00a0-][A-Z\d]{1,3})?)/,
      'i',
    ),
    isIban,
  ],
  [
    'ssn',
    alone(
      /(?!000|666|9)\d{3}-(?!00)\d\d-(?!0000)\d{4}|\d{3} ?\d\d ?\d{4}(?<=(?:ssn|social security)\D{1,20}[\d ]+)/,
      'i',
    ),
  ],
  ['phone', alone(/\+\d{1,3}(?:[ \u00a0.-]?(?:\(\d{1,4}\)|\d{1,5})){2,6}/), isPhone],
  [
    'phone',
    alone(
      /(?:1[ \u00a0.-])?(?:\(\d{3}\)[ \u00a0]?\d{3}[ \u00a0.-]|[2-9]\d\d-\d{3}-|[2-9]\d\d\.\d{3}\.|(?<=1 )\d{3} \d{3} )\d{4}|\(?0[1-9]\d{1,3}\)?[ \u00a0-]\d{3,4}[ \u00a0-]?\d{3,4}|0[1-9](?:[ \u00a0.]\d\d){4}/,
    ),
    isPhone,
  ],
  [
    'phone',
    alone(
      /\d[\d \u00a0-]{5,14}\d(?<=(?:\b(?:phone|tel|mobile|cell|fax)|电话|手机)(?: number| is|[号码是为：:. *]){0,6}[\d \u00a0-]+)(?<!\d{4}-\d\d-\d\d)/,
      'i',
    ),
  ],
];

/** These properties say who acted. Rules and permissions go by them. */
const ATTRIBUTION = /^(writer|actor|claimed_by|assignee|reviewed_by|owner):/;

function frontmatterEnd(text: string): number {
  return /^---\r?\n[^]*?\n---/.exec(text)?.[0].length ?? 0;
}

export function personalIn(text: string): Stretch[] {
  if (!/@|\d{3}|\d\d.\d\d/.test(text)) return [];
  const found = PATTERNS.flatMap(([what, pattern, test = () => true]) =>
    [...text.matchAll(pattern)].flatMap(({ 0: match, index: start }) => {
      // A number in groups may run on into the next word or number.
      let value = match;
      while (!test(value) && /[\s-]/.test(value)) value = value.replace(/[\s-][^\s-]*$/, '');
      return test(value) ? { what, start, end: start + value.length } : [];
    }),
  );
  const body = frontmatterEnd(text);
  return apart(found).filter(
    ({ start }) =>
      start >= body || !ATTRIBUTION.test(text.slice(text.lastIndexOf('\n', start) + 1, start)),
  );
}

/** In frontmatter, a bracket would start a list. */
export function placeholderFor(text: string, { what, start }: Stretch): string {
  return start < frontmatterEnd(text) ? `(${what.toUpperCase()})` : `[${what.toUpperCase()}]`;
}

export function redacted(text: string, stretches = personalIn(text)): string {
  return replaceStretches(text, stretches, (one) => placeholderFor(text, one));
}
