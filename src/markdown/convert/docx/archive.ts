import { buffer } from 'node:stream/consumers';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { formatBytes } from '../../../limits.js';
import { Refusal } from '../extracted.js';

/** Parsed XML takes dozens of times its size in memory. Images are never unpacked or counted. */
export const UNPACKED_BYTES = 16 * 1024 * 1024;

/** A zip file that unpacks only the parts asked for, and never past their declared size. */
export class Archive {
  private unpacked = 0;

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<Archive> {
    if (!bytes.includes('PK\x05\x06')) throw new Error('its end is missing');
    const zip = await fromBufferPromise(bytes);
    const entries = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
    return new Archive(zip, entries);
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  async text(name: string): Promise<string> {
    const entry = this.entries.get(name);
    if (!entry) throw new Error(`${name} is missing`);
    this.unpacked += entry.uncompressedSize;
    if (this.unpacked > UNPACKED_BYTES) {
      throw new Refusal(
        'too_large',
        `unpacks to ${formatBytes(this.unpacked)} or more, over the limit of ` +
          `${formatBytes(UNPACKED_BYTES)}. Split it, or export it as PDF.`,
      );
    }
    const part = await buffer(await this.zip.openReadStreamPromise(entry));
    return new TextDecoder(part[0] === 0xff ? 'utf-16le' : 'utf-8').decode(part);
  }
}
