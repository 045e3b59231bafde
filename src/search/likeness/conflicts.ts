// Statements on one subject that cannot both be right.
import { compareText, mapInBatches } from '../../collections.js';
import { jsonLines } from '../../markdown/json-lines.js';
import { statementsIn } from '../../markdown/statements.js';
import { fold, oneLine } from '../../markdown/words.js';
import { digest } from '../../vault/cache.js';
import { ownLogsOf } from '../../vault/receipts.js';
import type { View } from '../../vault/view.js';
import { claimOf, type Claim } from './claims.js';
import { clashOf, GRADES, type Clash } from './clashes.js';
import { mapLivingPages } from './pages.js';
import { eachPair, keyOf, Lexicon, pairKeys } from './pairs.js';

export const DISMISSALS = 'dismissed';
/** Two statements are compared if they share two of this many of their rarest terms. */
const RAREST = 4;
/** A sentence that many pages have, each with its own number, is a template's. */
const MOST_RIVALS = 4;

export interface Place {
  path: string;
  line: number;
  text: string;
}

export interface Conflict extends Clash {
  /** From the two statements alone, so it outlives a move and ends with an edit. */
  id: string;
  a: Place;
  b: Place;
  dismissed?: true;
}

interface Said extends Place {
  block: number;
  heading: string;
  cell?: true;
  claim: Claim;
  ids: number[];
}

export async function conflictsIn(view: View): Promise<Conflict[]> {
  const lexicon = new Lexicon();
  const seen = new Set<string>();
  const said = await mapLivingPages(view, (page, text) =>
    statementsIn(text, page.frontmatter.bodyLine).flatMap((statement): Said[] => {
      const claim = claimOf(statement.text, page.title);
      const key = claim.borrowed ? `${page.title}\n${statement.text}` : statement.text;
      if (claim.terms.length < 2 || seen.has(key)) return [];
      seen.add(key);
      // Spelt out, because a spread object takes more memory, and there may be a million.
      const { line, text: own, block, heading, cell } = statement;
      return [
        {
          path: page.path,
          line,
          text: own,
          block,
          heading,
          cell,
          claim,
          ids: lexicon.add(claim.terms),
        },
      ];
    }),
  );
  seen.clear();
  const keysOf = (item: number): number[] => {
    const { ids = [] } = said[item] ?? {};
    const rarest = ids
      .filter((id) => lexicon.countOf(id) > 1)
      .sort((a, b) => lexicon.countOf(a) - lexicon.countOf(b) || a - b);
    return [keyOf(ids), ...pairKeys(rarest.slice(0, RAREST))];
  };
  const clashes = new Map<number, [Said, Said, Clash]>();
  const rivals = new Map<Said, number>();
  eachPair(said.length, keysOf, (first, second) => {
    const [a, b] = [said[first], said[second]];
    const clash = a && b && !clashes.has(first * said.length + second) && clashOf(a.claim, b.claim);
    if (!clash || (a.path === b.path && !isSelfContradiction(a, b, clash))) return;
    // What a table is about is said around it, and one writer seldom contradicts themselves.
    if (a.cell ?? b.cell ?? a.path === b.path) {
      if (clash.grade !== 'high') return;
      clash.grade = 'medium';
    }
    clashes.set(first * said.length + second, [a, b, clash]);
    for (const one of [a, b]) rivals.set(one, (rivals.get(one) ?? 0) + 1);
  });

  const dismissed = await dismissalsIn(view);
  const placeOf = ({ path, line, text }: Said): Place => ({ path, line, text });
  const found = [...clashes.values()].flatMap(([a, b, clash]): Conflict[] => {
    if (Math.min(rivals.get(a) ?? 0, rivals.get(b) ?? 0) > MOST_RIVALS) return [];
    const id = digest(
      [a, b]
        .map(({ text, claim }) => `${fold(oneLine(text))} ${claim.terms.join()}`)
        .sort()
        .join('\n'),
    ).slice(0, 10);
    return [
      { id, ...clash, a: placeOf(a), b: placeOf(b), ...(dismissed.has(id) && { dismissed: true }) },
    ];
  });
  return found.sort(
    (x, y) =>
      GRADES.indexOf(y.grade) - GRADES.indexOf(x.grade) ||
      compareText(x.a.path, y.a.path) ||
      x.a.line - y.a.line ||
      compareText(x.id, y.id),
  );
}

/** Within a page, neighbours are alternatives, and a statement without a subject is about its section. */
function isSelfContradiction(a: Said, b: Said, { grade }: Clash): boolean {
  return (
    grade === 'high' &&
    a.block !== b.block &&
    (a.heading === b.heading ||
      ![a, b].some(({ claim, cell }) => cell ?? (claim.borrowed || claim.subject === 0)))
  );
}

async function dismissalsIn(view: View): Promise<Set<string | undefined>> {
  const texts = await mapInBatches(ownLogsOf(view, DISMISSALS), (path) => view.exactText(path));
  return new Set(texts.flatMap((text) => jsonLines<{ id: string }>(text)).map(({ id }) => id));
}
