// What a statement claims.
import { countWords } from '../../markdown/words.js';
import { withoutAddresses } from '../passages.js';
import { tellingTerms } from '../tokenizer.js';
import { quantitiesIn, type Quantity } from './quantities.js';

export interface Claim {
  /** In order, without numbers, dates and negations. */
  terms: string[];
  /** How many of the terms say what it is about. Zero if there is no telling. */
  subject: number;
  /** The subject is the page's, and the statement does not name it. */
  borrowed: boolean;
  /** Its verb allows only one value, as "is" does and "supports" does not. */
  single: boolean;
  negated: boolean;
  /** The term that is denied. */
  denied?: string;
  quantities: Quantity[];
  /** Words such as "before" and "under", which say when it holds. */
  conditions: string;
  /** The terms that are written as names. */
  names: string[];
}

const NEGATION =
  /\b(?:not(?! only)|no(?![.,]| (?:more|less|later|fewer))|never|cannot|nobody|none|nothing|neither|non(?=-))\b(?: longer)?|\b\w+n['’]t\b|没有|不[得能可会]?|无法|未|禁止/gi;
/** Each says the opposite of another word. */
const OPPOSITES: Record<string, string> = {
  disabled: 'enabled',
  disables: 'enables',
  optional: 'required',
  forbidden: 'allowed',
  prohibited: 'allowed',
  disallowed: 'allowed',
  banned: 'allowed',
  excluded: 'included',
  excludes: 'includes',
  impossible: 'possible',
  invalid: 'valid',
  insecure: 'secure',
  incompatible: 'compatible',
  false: 'true',
};
const OPPOSITE = new RegExp(
  String.raw`\b(?:${Object.keys(OPPOSITES).join('|')})\b|\bun(?!der|it|i[fqvo]|less|til)([a-z]{3,}(?:ed|ble)|safe)\b`,
  'gi',
);
const CONDITION =
  /\b(?:before|after|under|over|above|below|without|previously|formerly|originally|if|unless|when|also)\b/gi;
const FILLER =
  /\b(?:always|may|might|now|currently|still|entirely|fully|exactly|every|longer|get|gets|got)\b|必须|可以|能/gi;
const VERB =
  /\b(?:is|are|was|were|defaults to|runs (?:on|in)|uses|lives in|belongs to|reports to|owns|stores)\b|[:：=](?=\s|[^\0-\x7f])|是|为|使用/;
const MANY_VALUED =
  /\b(?:also|too|as well|can|may|an? |one of|supported|available|used|included|allowed|sent|compatible|see|e\.g)\b|也|还/i;
const POINTS_BACK =
  /^(?:it|its|they|their|th(?:is|ese)(?: \w+)?(?= (?:is|are|was|has|have|can)\b)|this)\b|^[它该其]/i;

function plain(text: string): string {
  return withoutAddresses(text)
    .replace(/\]\([^()]*\)|https?:\/\/\S+|\[(?:\^[^\]]+|\d{1,4})\]|\^[\w-]+$|[*`[\]]|==|~~/g, '')
    .trim();
}

function termsOf(text: string): string[] {
  // A letter that labels something, as in "Cohort A", is no article.
  return tellingTerms(text.replace(/(?<=[a-z] )[A-Z]\b(?!['’])/g, 'label$&').replace(FILLER, ' '));
}

/** `topic` is what a statement that does not name its subject is about. */
export function claimOf(statement: string, topic: string): Claim {
  const text = plain(statement);
  const { quantities, rest } = quantitiesIn(text);
  let negations = 0;
  let denied: string | undefined;
  const deny = (stated: string, after: string): string => {
    negations++;
    denied ??= termsOf(stated + after)[0];
    return stated;
  };
  const positive = rest
    .replace(NEGATION, (word, at: number) => deny('', rest.slice(at + word.length)))
    .replace(OPPOSITE, (word, stem?: string) =>
      deny(stem ?? OPPOSITES[word.toLowerCase()] ?? '', ''),
    )
    .replace(/\b(?:mandatory|compulsory)\b/gi, 'required')
    .replace(/\bpermitted\b/gi, 'allowed');
  const verb = VERB.exec(positive);
  const subject = verb ? termsOf(positive.slice(0, verb.index)).length : 0;
  const own = termsOf(positive);
  const isKey =
    /[:：=]/.test(verb?.[0] ?? '') && countWords(text.slice(0, text.search(/[:：=]/))) <= 2;
  const borrowed = POINTS_BACK.test(text) || isKey || own.length < 2;
  const lent = borrowed ? tellingTerms(topic) : [];
  return {
    // A label or a lone link claims nothing.
    terms:
      verb || quantities.length > 0 || countWords(text) > 3 || /[.。!]$/.test(text)
        ? [...new Set([...lent, ...own])]
        : [],
    subject: verb ? new Set([...lent, ...own.slice(0, subject)]).size : 0,
    borrowed,
    single: verb !== null && !MANY_VALUED.test(text.slice(text.indexOf(verb[0]))),
    negated: negations % 2 === 1,
    denied,
    quantities,
    conditions: [...new Set(text.toLowerCase().match(CONDITION))].sort().join(),
    names: termsOf((positive.match(/(?<=\S )[A-Z][\w-]*|\w*\d\w*/g) ?? []).join(' ')),
  };
}
