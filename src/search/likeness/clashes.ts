// Whether two claims cannot both hold.
import type { Claim } from './claims.js';
import { agree, type Quantity } from './quantities.js';

export const GRADES = ['low', 'medium', 'high'] as const;
export type Grade = (typeof GRADES)[number];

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
