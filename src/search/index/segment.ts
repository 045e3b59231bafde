// One immutable part of the index. A question reads its head, and then only its own terms.
import { digest } from '../../vault/cache.js';

export const STANDINGS = [
  'active',
  'draft',
  'deprecated',
  'archived',
  'record',
  'unreadable',
] as const;
export type Standing = (typeof STANDINGS)[number];

/** A posting is a passage's number times this, plus the term's count there. */
export const COUNT_RANGE = 256;
export const BLOCK_TERMS = 64;
export const PREAMBLE_BYTES = 48;

export interface Head {
  /** `id path` of each page, with a zero byte between them. */
  keys: string;
  passages: number;
  /** For each block of the sorted dictionary: its first term, and its place and checksum. */
  firstTerms: string[];
  blocks: number[];
}

export class DamagedIndex extends Error {}

export function checksum(words: Uint32Array | Uint8Array): number {
  let sum = 0x811c9dc5;
  for (let at = 0; at < words.length; at++) sum = Math.imul(sum ^ (words[at] ?? 0), 0x01000193);
  return sum >>> 0;
}

type Block = Record<'terms', string[]> & Record<'offsets' | 'sums', number[]>;

const NONE = new Uint32Array(0);

export class Segment {
  readonly keys: string[];
  /** By page. A page's first passage is its head: its names and properties. */
  readonly firstPassage: Uint32Array;
  readonly pageLength: Uint32Array;
  readonly standing: Uint32Array;
  /** By passage. `hash` has two numbers for each, and names its text for the embeddings. */
  readonly pageOf: Uint32Array;
  readonly length: Uint32Array;
  readonly hash: Uint32Array;
  private readonly head: Head;
  private readonly bodyStart: number;
  private readonly blocks = new Map<number, Block>();

  /** `read` gives a buffer of its own, so that it can be viewed as numbers. */
  constructor(private readonly read: (offset: number, length: number) => Buffer) {
    const preamble = read(0, PREAMBLE_BYTES);
    const [tablesLength, jsonLength] = [preamble.readUInt32LE(40), preamble.readUInt32LE(44)];
    if (tablesLength + jsonLength > 2 ** 29) throw new DamagedIndex();
    const bytes = read(PREAMBLE_BYTES, tablesLength + jsonLength);
    if (preamble.toString('latin1', 0, 40) !== digest(bytes)) throw new DamagedIndex();
    this.head = JSON.parse(bytes.toString('utf8', tablesLength)) as Head;
    this.bodyStart = PREAMBLE_BYTES + bytes.length;
    this.keys = this.head.keys.split('\0');
    let at = bytes.byteOffset;
    const table = (count: number): Uint32Array =>
      new Uint32Array(bytes.buffer, (at += count * 4) - count * 4, count);
    this.firstPassage = table(this.keys.length + 1);
    this.pageLength = table(this.keys.length);
    this.standing = table(this.keys.length);
    this.pageOf = table(this.head.passages);
    this.length = table(this.head.passages);
    this.hash = table(this.head.passages * 2);
  }

  /** In the order of the passages. */
  postings(term: string): Uint32Array {
    const { terms, offsets, sums } = this.block(this.blockOf(term));
    const at = terms.indexOf(term);
    if (at < 0) return NONE;
    const [start = 0, end = 0] = [offsets[at], offsets[at + 1]];
    const bytes = this.read(this.bodyStart + start, end - start);
    const postings = new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    if (checksum(postings) !== sums[at]) throw new DamagedIndex();
    return postings;
  }

  termsStarting(prefix: string): string[] {
    const found: string[] = [];
    for (
      let number = this.blockOf(prefix), last = this.blockOf(`${prefix}\uffff`);
      number <= last;
      number++
    ) {
      found.push(...this.block(number).terms.filter((term) => term.startsWith(prefix)));
    }
    return found;
  }

  private blockOf(term: string): number {
    const { firstTerms } = this.head;
    let [low, high] = [0, firstTerms.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((firstTerms[middle] ?? '') <= term) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private block(number: number): Block {
    let block = this.blocks.get(number);
    if (block) return block;
    const [offset, length = 0, sum] = this.head.blocks.slice(number * 3, number * 3 + 3);
    if (offset === undefined) return { terms: [], offsets: [], sums: [] };
    const bytes = this.read(this.bodyStart + offset, length);
    if (checksum(bytes) !== sum) throw new DamagedIndex();
    block = JSON.parse(bytes.toString()) as Block;
    this.blocks.set(number, block);
    return block;
  }
}
