// One immutable part of the index. A question reads its head, and then only its own terms.
import { firstNotBefore, Recent } from '../../collections.js';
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

/** Where some bytes lie in the body, and their digest. */
export type Extent = [offset: number, length: number, digest: string];

export interface Head {
  /** With zero bytes between them. */
  paths: string;
  passages: number;
  totalLength: number;
  /** What most questions do not need. */
  ids: Extent;
  hashes: Extent;
  /** For each block of the sorted dictionary: its first term, and its place and checksum. */
  firstTerms: string[];
  blocks: number[];
}

/** Where a term stands in one segment. */
interface Uses {
  /** In the order of the passages. */
  postings: Uint32Array;
  /** The pages that hold it, and how often each does. */
  pages: Uint32Array;
  counts: Uint32Array;
}

export class DamagedIndex extends Error {}

export function checksum(bytes: Uint8Array): number {
  return parseInt(digest(bytes).slice(0, 8), 16);
}

type Block = Record<'terms', string[]> & Record<'offsets' | 'sums', number[]>;

const NONE = new Uint32Array(0);

export class Segment {
  /** Sorted. */
  readonly paths: string[];
  /** By page. A page's first passage is its head: its names and properties. */
  readonly firstPassage: Uint32Array;
  readonly pageLength: Uint32Array;
  readonly standing: Uint32Array;
  /** By passage. */
  readonly length: Uint32Array;
  private readonly lazy: { ids?: string[]; hash?: Uint32Array } = {};
  private readonly head: Head;
  private readonly bodyStart: number;
  private readonly recent = new Recent<Uses>(500);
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
    this.paths = this.head.paths.split('\0');

    let at = bytes.byteOffset;
    const table = (count: number): Uint32Array =>
      new Uint32Array(bytes.buffer, (at += count * 4) - count * 4, count);
    this.firstPassage = table(this.paths.length + 1);
    this.pageLength = table(this.paths.length);
    this.standing = table(this.paths.length);
    this.length = table(this.head.passages);
  }

  /** Of all its pages. */
  get totalLength(): number {
    return this.head.totalLength;
  }

  /** The blob id of each page. */
  get ids(): string[] {
    return (this.lazy.ids ??= this.readExtent(this.head.ids).toString().split(' '));
  }

  /** Two numbers for each passage, which name its text for the embeddings. */
  get hash(): Uint32Array {
    return (this.lazy.hash ??= new Uint32Array(this.readExtent(this.head.hashes).buffer));
  }

  /** The page's number, or -1. */
  pageAt(path: string): number {
    const page = firstNotBefore(this.paths, path);
    return this.paths[page] === path ? page : -1;
  }

  uses(term: string): Uses {
    return this.recent.get(term, () => countByPage(this.postings(term), this.firstPassage));
  }

  private postings(term: string): Uint32Array {
    const { terms, offsets, sums } = this.block(this.blockOf(term));
    const at = terms.indexOf(term);
    if (at < 0) return NONE;
    const [start = 0, end = 0] = [offsets[at], offsets[at + 1]];
    const bytes = this.read(this.bodyStart + start, end - start);
    const postings = new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    if (checksum(bytes) !== sums[at]) throw new DamagedIndex();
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

  private readExtent([offset, length, sum]: Extent): Buffer {
    const bytes = this.read(this.bodyStart + offset, length);
    if (digest(bytes) !== sum) throw new DamagedIndex();
    return bytes;
  }

  private blockOf(term: string): number {
    const { firstTerms } = this.head;
    const after = firstNotBefore(firstTerms, term);
    return firstTerms[after] === term ? after : Math.max(0, after - 1);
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

function countByPage(postings: Uint32Array, firstPassage: Uint32Array): Uses {
  const most = Math.min(postings.length, firstPassage.length);
  const [pages, counts] = [new Uint32Array(most), new Uint32Array(most)];
  const rare = postings.length * 16 < firstPassage.length;
  let found = 0;
  for (let at = 0, page = 0; at < postings.length; found++) {
    const passage = (postings[at] as number) >>> 8;
    if (rare) page = firstNotBefore(firstPassage, passage + 1) - 1;
    while ((firstPassage[page + 1] as number) <= passage) page++;
    const end = (firstPassage[page + 1] as number) * COUNT_RANGE;
    let count = 0;
    while (at < postings.length && (postings[at] as number) < end)
      count += (postings[at++] as number) % COUNT_RANGE;
    pages[found] = page;
    counts[found] = count;
  }
  return { postings, pages: pages.subarray(0, found), counts: counts.subarray(0, found) };
}
