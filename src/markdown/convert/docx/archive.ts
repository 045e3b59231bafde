import { inflateRawSync } from 'node:zlib';
import { formatBytes } from '../../../limits.js';
import { Refusal } from '../extracted.js';

/** Parsed XML takes dozens of times its size in memory. Images are never unpacked or counted. */
export const UNPACKED_BYTES = 16 * 1024 * 1024;

const END_RECORD = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_END_RECORD = Buffer.from('PK\x06\x06', 'latin1');
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;

interface Entry {
  isStored: boolean;
  size: number;
  packedSize: number;
  offset: number;
}

/** A zip file that unpacks only the parts asked for, and never past their declared size. */
export class Archive {
  private readonly entries: Map<string, Entry>;
  private unpacked = 0;

  constructor(private readonly bytes: Buffer) {
    this.entries = readDirectory(bytes);
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  text(name: string): string {
    const entry = this.entries.get(name);
    if (!entry) throw new Error(`${name} is missing`);
    this.unpacked += entry.size;
    if (this.unpacked > UNPACKED_BYTES) {
      throw new Refusal(
        'too_large',
        `unpacks to ${formatBytes(this.unpacked)} or more, over the limit of ` +
          `${formatBytes(UNPACKED_BYTES)}. Split it, or export it as PDF.`,
      );
    }
    const { bytes } = this;
    const { offset, size } = entry;
    const start = offset + 30 + bytes.readUInt16LE(offset + 26) + bytes.readUInt16LE(offset + 28);
    const packed = bytes.subarray(start, start + entry.packedSize);
    const part = entry.isStored ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
    if (part.length !== size) throw new Error(`${name} is not of its declared size`);
    return new TextDecoder(part[0] === 0xff ? 'utf-16le' : 'utf-8').decode(part);
  }
}

function readDirectory(bytes: Buffer): Map<string, Entry> {
  const end = bytes.lastIndexOf(END_RECORD);
  if (end < 0) throw new Error('its end is missing');
  let at = bytes.readUInt32LE(end + 16);
  if (at === IN_ZIP64_FIELD) {
    at = Number(bytes.readBigUInt64LE(bytes.lastIndexOf(ZIP64_END_RECORD) + 48));
  }
  const entries = new Map<string, Entry>();
  while (bytes.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
    const wide = zip64Values(bytes.subarray(nameEnd, extraEnd));
    const [size = 0, packedSize = 0, offset = 0] = [24, 20, 42]
      .map((field) => bytes.readUInt32LE(at + field))
      .map((value) => (value === IN_ZIP64_FIELD ? (wide.shift() ?? value) : value));
    const name = bytes.toString('utf8', at + 46, nameEnd).replaceAll('\\', '/');
    entries.set(name, { isStored: bytes.readUInt16LE(at + 10) === 0, size, packedSize, offset });
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  return entries;
}

/** Some programs write the 64-bit form of sizes and offsets even for a small file. */
function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    return Array.from({ length: extra.readUInt16LE(at + 2) >> 3 }, (_, index) =>
      Number(extra.readBigUInt64LE(at + 4 + index * 8)),
    );
  }
  return [];
}
