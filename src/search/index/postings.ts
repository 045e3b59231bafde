// Collects which terms each passage holds. Terms are known by number and postings lie in one flat
// array, because a list for each term would make building wait for memory and the garbage collector.
import { compareText } from '../../collections.js';
import { eachTerm, piecesOf, SHORTEST_SLICE } from '../tokenizer.js';
import { COUNT_RANGE } from './segment.js';

export class Postings {
  private readonly numbers = new Map<string, number>();
  /** For words that give one term: twice its number, plus one if it is a stop word. */
  private readonly words = new Map<string, number>();
  /** By term: how often the open passage has it, and how many passages have it. */
  private readonly counts: number[] = [];
  private readonly holders: number[] = [];
  /** The terms of the open passage. */
  private open: number[] = [];
  private passages = 0;
  /** Pairs of a term and a posting. */
  private pairs = new Uint32Array(1024);
  private used = 0;

  /** Adds a text to the open passage. Returns how much longer that makes it: stop words do not count. */
  add(text: string, weight: number): number {
    let length = 0;
    const take = (code: number): void => {
      this.count(code >> 1, weight);
      if ((code & 1) === 0) length += weight;
    };
    for (const piece of piecesOf(text)) {
      const code = this.words.get(piece);
      if (code === undefined) this.codesOf(piece).forEach(take);
      else take(code);
    }
    return length;
  }

  /** Gives the open passage a term, once, without making it longer. */
  mark(term: string): void {
    const number = this.numberOf(term);
    if (this.counts[number] === 0) this.count(number, 1);
  }

  endPassage(): void {
    const start = this.passages++ * COUNT_RANGE;
    const needed = this.used + this.open.length * 2;
    if (needed > this.pairs.length) {
      const larger = new Uint32Array(needed * 2);
      larger.set(this.pairs);
      this.pairs = larger;
    }
    for (const number of this.open) {
      this.pairs[this.used++] = number;
      this.pairs[this.used++] = start + Math.min(this.counts[number] as number, COUNT_RANGE - 1);
      this.counts[number] = 0;
      (this.holders[number] as number)++;
    }
    this.open = [];
  }

  /** Each term with its postings, sorted by term and then by passage. */
  sorted(): [term: string, postings: Uint32Array][] {
    const all = new Uint32Array(this.used / 2);
    const next = new Uint32Array(this.numbers.size);
    let end = 0;
    const lists = [...this.numbers]
      .sort(([a], [b]) => compareText(a, b))
      .map(([term, number]): [string, Uint32Array] => {
        next[number] = end;
        return [term, all.subarray(end, (end += this.holders[number] as number))];
      });
    for (let at = 0; at < this.used; at += 2)
      all[(next[this.pairs[at] as number] as number)++] = this.pairs[at + 1] as number;
    return lists;
  }

  private count(number: number, weight: number): void {
    if (this.counts[number] === 0) this.open.push(number);
    (this.counts[number] as number) += weight;
  }

  private codesOf(piece: string): number[] {
    const codes: number[] = [];
    eachTerm(piece, ({ term, stop }) => codes.push(this.numberOf(term) * 2 + Number(stop)));
    if (codes.length === 1 && piece.length < SHORTEST_SLICE)
      this.words.set(piece, codes[0] as number);
    return codes;
  }

  private numberOf(term: string): number {
    let number = this.numbers.get(term);
    if (number === undefined) {
      this.numbers.set(term, (number = this.numbers.size));
      this.counts.push(0);
      this.holders.push(0);
    }
    return number;
  }
}
