import { createHash } from 'node:crypto';
import { digest } from '../../vault/cache.js';
import type { Page } from '../../vault/page.js';
import {
  headTexts,
  languageTerm,
  passagesOf,
  passageTexts,
  withoutAddresses,
  type Passage,
  type SearchDocument,
  type Weighted,
} from '../passages.js';
import { Postings } from './postings.js';
import {
  BLOCK_TERMS,
  checksum,
  PREAMBLE_BYTES,
  STANDINGS,
  type Extent,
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
  private readonly paths: string[] = [];
  private readonly ids: string[] = [];
  private readonly postings = new Postings();
  private readonly tables = {
    firstPassage: [0],
    pageLength: [],
    standing: [],
    length: [],
  } as Record<'firstPassage' | 'pageLength' | 'standing' | 'length', number[]>;
  private readonly hashes: number[] = [];

  get passages(): number {
    return this.tables.length.length;
  }

  /** In the order of their paths. */
  add(id: string, document: SearchDocument): void {
    const { page } = document;
    let total = this.addPassage(headTexts(page), Buffer.alloc(8));
    passagesOf(document).forEach((passage, index) => {
      for (const language of passage.languages ?? []) this.postings.mark(languageTerm(language));
      total += this.addPassage(
        passageTexts(page, passage, index === 0),
        hashOfText(embeddingText(page, passage)),
      );
    });
    this.paths.push(page.path);
    this.ids.push(id);
    this.tables.firstPassage.push(this.passages);
    this.tables.pageLength.push(total);
    this.tables.standing.push(STANDINGS.indexOf(standingOf(page)));
  }

  private addPassage(texts: Weighted[], hash: Buffer): number {
    let length = 0;
    for (const [text, weight] of texts) length += this.postings.add(text, weight);
    this.postings.endPassage();
    this.tables.length.push(length);
    this.hashes.push(hash.readUInt32LE(0), hash.readUInt32LE(4));
    return length;
  }

  finish(): Buffer {
    const sorted = this.postings.sorted();
    const body: Uint8Array[] = [];
    let size = 0;
    const append = (bytes: Uint8Array): number => {
      body.push(bytes);
      return (size += bytes.length);
    };
    const extent = (bytes: Uint8Array): Extent => [
      append(bytes) - bytes.length,
      bytes.length,
      digest(bytes),
    ];
    const head: Head = {
      paths: this.paths.join('\0'),
      passages: this.passages,
      totalLength: this.tables.pageLength.reduce((sum, one) => sum + one, 0),
      ids: extent(Buffer.from(this.ids.join(' '))),
      hashes: extent(bytesOf(this.hashes)),
      firstTerms: [],
      blocks: [],
    };
    for (let first = 0; first < sorted.length; first += BLOCK_TERMS) {
      const own = sorted.slice(first, first + BLOCK_TERMS);
      const [terms, lists] = [own.map(([term]) => term), own.map(([, list]) => bytesOf(list))];
      const offsets = [size, ...lists.map(append)];
      const block = Buffer.from(JSON.stringify({ terms, offsets, sums: lists.map(checksum) }));
      head.firstTerms.push(terms[0] ?? '');
      head.blocks.push(size, block.length, checksum(block));
      append(block);
    }
    const tables = Buffer.concat(Object.values(this.tables).map(bytesOf));
    const start = Buffer.concat([tables, Buffer.from(JSON.stringify(head))]);
    const preamble = Buffer.alloc(PREAMBLE_BYTES, digest(start));
    preamble.writeUInt32LE(tables.length, 40);
    preamble.writeUInt32LE(start.length - tables.length, 44);
    return Buffer.concat([preamble, start, ...body]);
  }
}

function bytesOf(numbers: number[] | Uint32Array): Uint8Array {
  const { buffer, byteOffset, byteLength } = Array.isArray(numbers)
    ? new Uint32Array(numbers)
    : numbers;
  return new Uint8Array(buffer, byteOffset, byteLength);
}
