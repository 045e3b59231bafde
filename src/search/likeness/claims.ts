// What a statement claims, and whether two claims cannot both hold.
import { countWords } from '../../markdown/words.js';
import { withoutAddresses } from '../passages.js';
import { tellingTerms } from '../tokenizer.js';
import { agree, quantitiesIn, type Quantity } from './quantities.js';

export const GRADES = ['low', 'medium', 'high'] as const;
export type Grade = (typeof GRADES)[number];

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

export interface Clash {
  kind: 'negation' | 'number' | 'date' | 'value';
  grade: Grade;
}

const isTime = ({ measure }: Quantity): boolean => /^(date|clock|weekday)$/.test(measure);

/** One of two claims, with the terms that the other lacks. */
interface Side extends Claim {
  own: string[];
}

function sideOf(claim: Claim, other: Claim): Side {
  return { ...claim, own: claim.terms.filter((term) => !other.terms.includes(term)) };
}

/** Two claims clash if they differ in exactly one respect. With more, they are about other times or things. */
export function clashOf(first: Claim, second: Claim): Clash | undefined {
  const shared = first.terms.filter((term) => second.terms.includes(term)).length;
  const overlap = (2 * shared) / (first.terms.length + second.terms.length);
  if (shared < 2 || overlap < 0.5) return undefined;

  const [a, b] = [sideOf(first, second), sideOf(second, first)];
  const [ours, theirs] = [unmatchedQuantities(a, b), unmatchedQuantities(b, a)];
  const quantitiesDiffer = ours.length > 0 && theirs.length > 0;
  if (a.negated !== b.negated) {
    if (quantitiesDiffer) return undefined;
    const sameTerms = a.own.length + b.own.length === 0;
    if (!sameTerms && (overlap < 0.65 || !deniesOutright(a, b))) return undefined;
    return gradedByWording('negation', a, b);
  }
  if (!quantitiesDiffer) return clashOfValues(a, b);
  if (ours.length + theirs.length > 2 || ours[0]?.measure !== theirs[0]?.measure) return undefined;
  return gradedByWording(ours.some(isTime) ? 'date' : 'number', a, b);
}

function unmatchedQuantities(claim: Claim, other: Claim): Quantity[] {
  return claim.quantities.filter((one) => !other.quantities.some((theirs) => agree(one, theirs)));
}

function deniesOutright(a: Claim, b: Claim): boolean {
  const [no, yes] = a.negated ? [a, b] : [b, a];
  return yes.terms.includes(no.denied ?? '') && !/if|unless|when/.test(a.conditions + b.conditions);
}

/** One subject with two values, as in "The queue is Redis" and "The queue is Kafka". */
function clashOfValues(a: Side, b: Side): Clash | undefined {
  if (a.negated || a.conditions !== b.conditions) return undefined;
  const inSubject = ({ own, terms, subject }: Side): string[] =>
    own.filter((term) => terms.indexOf(term) < subject);
  // "Billing" and "Billing runbook" are about one thing.
  const nested = a.borrowed && b.borrowed && inSubject(a).length + inSubject(b).length === 1;
  const givesValue = (side: Side): boolean => {
    const { single, subject, terms, own } = side;
    const ofSubject = inSubject(side).length;
    const ofValue = own.length - ofSubject;
    const sameSubject = subject >= 1 && (nested || ofSubject === 0);
    return single && sameSubject && ofValue > 0 && ofValue <= 3 && terms.length - subject <= 5;
  };
  if (!givesValue(a) || !givesValue(b)) return undefined;
  const start = ({ terms, own }: Side): number => terms.indexOf(own[0] ?? '');
  const parallel = start(a) === start(b) && a.own.length === b.own.length;
  return { kind: 'value', grade: parallel ? 'medium' : 'low' };
}

/** The more the other words differ, the less sure it is that both speak of one thing. */
function gradedByWording(kind: Clash['kind'], a: Side, b: Side): Clash | undefined {
  if (a.own.length > 0 && b.own.length > 0)
    return mayBeReworded(a, b) ? { kind, grade: 'low' } : undefined;
  const extra = a.own.length + b.own.length;
  if (a.conditions !== b.conditions || extra > 3) return undefined;
  if (extra === 0) return { kind, grade: a.terms.length > 2 || !a.borrowed ? 'high' : 'medium' };
  return { kind, grade: extra === 1 ? 'medium' : 'low' };
}

/** One word put for another in the same sentence names another thing. A sentence in other words may mean the same. */
function mayBeReworded(a: Side, b: Side): boolean {
  const shared = ({ terms, own }: Side): string[] => terms.filter((term) => !own.includes(term));
  const hasOwnName = ({ own, names }: Side): boolean => own.some((term) => names.includes(term));
  const substituted = shared(a).join() === shared(b).join() && a.own.length + b.own.length <= 4;
  const otherName = hasOwnName(a) && hasOwnName(b);
  const otherPage = a.borrowed && b.borrowed;
  return shared(a).length >= 3 && !substituted && !otherName && !otherPage;
}
