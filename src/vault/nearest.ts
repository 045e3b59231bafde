import { distance } from 'fastest-levenshtein';
import { remembered } from '../collections.js';
import { fold } from '../markdown/words.js';

/** Finds what a mistyped name was meant to be. */
export class Speller {
  private readonly keys: string[];
  private readonly names: string[] = [];
  private readonly answers = new Map<string, string | undefined>();
  /** For each key, the two halves of its `pairsIn`. Made only for a vault with many broken links. */
  private pairs?: Int32Array;

  /** Each candidate is a name, or a spelling with the name it stands for. */
  constructor(
    candidates: Iterable<string | readonly [spelling: string, name: string]>,
    /** The fewest letters in which one slip is allowed. Among many names, a short one resembles too many. */
    private readonly shortest = 4,
  ) {
    this.keys = Array.from(candidates, (one) => {
      this.names.push(typeof one === 'string' ? one : one[1]);
      return keyOf(typeof one === 'string' ? one : one[0]);
    });
  }

  nearest(typed: string): string | undefined {
    const wanted = keyOf(typed);
    return remembered(this.answers, wanted, () => this.search(wanted));
  }

  private search(wanted: string): string | undefined {
    if (this.answers.size > 3) this.pairs ??= Int32Array.from(this.keys.flatMap(pairsIn));
    const { keys, pairs } = this;
    const [low, high] = pairsIn(wanted);
    let allowed =
      wanted.length < this.shortest ? 0 : Math.min(Math.floor(wanted.length / 4) || 1, 3);
    let best: string | undefined;
    for (let at = 0; at < keys.length; at++) {
      // An edit spoils at most two pairs of letters, and a swap three.
      const lost =
        pairs && bitsIn(low & ~(pairs[at * 2] ?? 0)) + bitsIn(high & ~(pairs[at * 2 + 1] ?? 0));
      if (lost && lost > Math.max(3, allowed * 2)) continue;
      const key = keys[at] ?? '';
      if (Math.abs(key.length - wanted.length) > allowed) continue;
      const edits = isSwap(wanted, key) ? 1 : distance(wanted, key);
      if (edits > allowed) continue;
      best = this.names[at];
      allowed = edits - 1;
    }
    return best;
  }
}

/** A sentence to follow another, or nothing. */
export function didYouMean(typed: string, candidates: Iterable<string>): string {
  const name = new Speller(candidates, 3).nearest(typed);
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

/** 64 bits, of which one is set for each pair of neighbouring letters. */
function pairsIn(key: string): [number, number] {
  const bits: [number, number] = [0, 0];
  for (let at = 1; at < key.length; at++) {
    const hash = Math.imul(key.charCodeAt(at - 1) * 65_599 + key.charCodeAt(at), 0x9e3779b1) >>> 26;
    bits[hash < 32 ? 0 : 1] |= 1 << hash;
  }
  return bits;
}

function bitsIn(word: number): number {
  const twos = word - ((word >>> 1) & 0x55555555);
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
