import { createHash } from 'node:crypto';
import { digest } from '../../vault/cache.js';
import type { Page } from '../../vault/page.js';
import {
  headTerms,
  passagesOf,
  passageTerms,
  withoutAddresses,
  type Counted,
  type Passage,
  type SearchDocument,
} from '../passages.js';
import {
  BLOCK_TERMS,
  checksum,
  COUNT_RANGE,
  PREAMBLE_BYTES,
  STANDINGS,
  type Head,
  type Standing,
} from './segment.js';

/** What is embedded for a passage. Its hash ties the passage to its vector. */
export function embeddingText(page: Page, { trail, body }: Passage): string {
  const titled =
    page.text('title') !== undefined || page.facts.headings.length > 0 || !/\d/.test(page.title);
  return [...new Set([...(titled ? [page.title] : []), ...trail]), withoutAddresses(body)]
    .join('\n')
    .slice(0, 4000);
}

export function hashOfText(text: string): Buffer {
  return createHash('sha1').update(text).digest().subarray(0, 8);
}

function standingOf(page: Page): Standing {
  if (page.facts.unreadable !== undefined && !page.frontmatter.present) return 'unreadable';
  if (page.structural) return 'record';
  const { status } = page;
  if (status === 'archived' || status === 'deprecated') return status;
  if (status === 'superseded') return 'deprecated';
  return status === 'draft' || status === 'review' ? 'draft' : 'active';
}

export class SegmentBuilder {
  private readonly keys: string[] = [];
  private readonly postings = new Map<string, number[]>();
  private readonly tables = {
    firstPassage: [0],
    pageLength: [],
    standing: [],
    pageOf: [],
    length: [],
    hash: [],
  } as Record<'firstPassage' | 'pageLength' | 'standing' | 'pageOf' | 'length' | 'hash', number[]>;

  get passages(): number {
    return this.tables.length.length;
  }

  add(key: string, document: SearchDocument): void {
    const { page } = document;
    let total = this.addPassage(headTerms(page), Buffer.alloc(8));
    passagesOf(document).forEach((passage, index) => {
      total += this.addPassage(
        passageTerms(page, passage, index === 0),
        hashOfText(embeddingText(page, passage)),
      );
    });
    this.keys.push(key);
    this.tables.firstPassage.push(this.passages);
    this.tables.pageLength.push(total);
    this.tables.standing.push(STANDINGS.indexOf(standingOf(page)));
  }

  private addPassage({ counts, length }: Counted, hash: Buffer): number {
    const start = this.passages * COUNT_RANGE;
    for (const [term, count] of counts) {
      const posting = start + Math.min(count, COUNT_RANGE - 1);
      if (!this.postings.get(term)?.push(posting)) this.postings.set(term, [posting]);
    }
    this.tables.pageOf.push(this.keys.length);
    this.tables.length.push(length);
    this.tables.hash.push(hash.readUInt32LE(0), hash.readUInt32LE(4));
    return length;
  }

  finish(): Buffer {
    const head: Head = {
      keys: this.keys.join('\0'),
      passages: this.passages,
      firstTerms: [],
      blocks: [],
    };
    const sorted = [...this.postings.keys()].sort();
    const body: Uint8Array[] = [];
    let size = 0;
    const append = (bytes: Uint8Array): number => {
      body.push(bytes);
      return (size += bytes.length);
    };
    for (let first = 0; first < sorted.length; first += BLOCK_TERMS) {
      const terms = sorted.slice(first, first + BLOCK_TERMS);
      const lists = terms.map((term) => Uint32Array.from(this.postings.get(term) ?? []));
      const offsets = [size, ...lists.map((list) => append(new Uint8Array(list.buffer)))];
      const block = Buffer.from(JSON.stringify({ terms, offsets, sums: lists.map(checksum) }));
      head.firstTerms.push(terms[0] ?? '');
      head.blocks.push(size, block.length, checksum(block));
      append(block);
    }
    const tables = Buffer.concat(
      Object.values(this.tables).map((table) => new Uint8Array(Uint32Array.from(table).buffer)),
    );
    const start = Buffer.concat([tables, Buffer.from(JSON.stringify(head))]);
    const preamble = Buffer.alloc(PREAMBLE_BYTES, digest(start));
    preamble.writeUInt32LE(tables.length, 40);
    preamble.writeUInt32LE(start.length - tables.length, 44);
    return Buffer.concat([preamble, start, ...body]);
  }
}
