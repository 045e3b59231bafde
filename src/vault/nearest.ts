import { distance } from 'fastest-levenshtein';
import { fold } from '../markdown/words.js';

/** Finds what a mistyped name was meant to be. */
export class Speller {
  private readonly known: [key: string, name: string][];
  private readonly answers = new Map<string, string | undefined>();

  /** Each candidate is a name, or a spelling with the name it stands for. */
  constructor(candidates: Iterable<string | readonly [spelling: string, name: string]>) {
    this.known = Array.from(candidates, (one) =>
      typeof one === 'string' ? [keyOf(one), one] : [keyOf(one[0]), one[1]],
    );
  }

  nearest(typed: string): string | undefined {
    const wanted = keyOf(typed);
    if (this.answers.has(wanted)) return this.answers.get(wanted);
    let allowed = Math.min(Math.floor(wanted.length / 4), 3);
    let best: string | undefined;
    for (const [key, name] of this.known) {
      if (Math.abs(key.length - wanted.length) > allowed) continue;
      const edits = isSwap(wanted, key) ? 1 : distance(wanted, key);
      if (edits > allowed) continue;
      best = name;
      allowed = edits - 1;
    }
    this.answers.set(wanted, best);
    return best;
  }
}

/** A sentence to follow another, or nothing. */
export function didYouMean(typed: string, candidates: Iterable<string>): string {
  const name = new Speller(candidates).nearest(typed);
  return name === undefined ? '' : ` Did you mean \`${name}\`?`;
}

function keyOf(name: string): string {
  return fold(name).replace(/[\s_-]+/g, '');
}

/** Two neighbouring letters the wrong way round are one slip, though two edits. */
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (
    at < a.length &&
    a[at] === b[at + 1] &&
    a[at + 1] === b[at] &&
    a.slice(at + 2) === b.slice(at + 2)
  );
}
