import { isUtf8 } from 'node:buffer';
import { VaultError } from '../errors.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Text, with what is needed to write it back the way it was saved. */
export interface Decoded {
  text: string;
  encoding: Encoding;
  byteOrderMark: boolean;
}

const SAMPLE_BYTES = 8000;
const SIGNATURES = ['%PDF-', 'PK\x03\x04', '\x89PNG', '\xff\xd8\xff', '\x1f\x8b', '\x7fELF'];

// Bytes 0x80 to 0x9F. Node 20's own decoder reads them as Latin-1 control characters.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decode(bytes: Buffer): Decoded {
  const encoding = utf16Order(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const markedUtf8 = bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf';
  if (encoding === 'windows-1252' && markedUtf8) {
    return { text: read(bytes.subarray(3), encoding), encoding, byteOrderMark: true };
  }
  const text = read(bytes, encoding);
  const byteOrderMark = text.startsWith('\ufeff');
  return { text: byteOrderMark ? text.slice(1) : text, encoding, byteOrderMark };
}

export function encode({ text, encoding, byteOrderMark }: Decoded): Buffer {
  if (encoding === 'windows-1252') {
    const mark = byteOrderMark ? '\xef\xbb\xbf' : '';
    return Buffer.from(mark + text.replace(/[^\0-\x7f\xa0-\xff]/gu, toWindows1252), 'latin1');
  }
  const marked = byteOrderMark ? `\ufeff${text}` : text;
  if (encoding === 'utf-8') return Buffer.from(marked);
  const bytes = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** Judges by content, never by name. UTF-16 text is full of zero bytes and is still text. */
export function isBinary(bytes: Buffer): boolean {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const start = sample.toString('latin1', 0, 8);
  if (SIGNATURES.some((signature) => start.startsWith(signature))) return true;
  const text = read(sample, utf16Order(bytes) ?? 'windows-1252');
  if (text.includes('\0')) return true;
  // eslint-disable-next-line no-control-regex
  const controls = text.match(/[\x01-\x07\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  return controls > 2 && controls > text.length / 20;
}

function read(bytes: Buffer, encoding: Encoding): string {
  if (encoding === 'utf-8') return bytes.toString('utf8');
  if (encoding === 'windows-1252') {
    const latin1 = bytes.toString('latin1');
    return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
  return (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

function toWindows1252(character: string): string {
  const index = WINDOWS_1252.indexOf(character);
  if (index >= 0) return String.fromCharCode(0x80 + index);
  throw new VaultError(
    'unsupported',
    `The file is in a legacy code page that cannot hold "${character}". Save it as UTF-8 first.`,
  );
}

/** By the byte-order mark or, without one, by zero bytes that all fall on one side. */
function utf16Order(bytes: Buffer): Encoding | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 400);
  if (!sample.includes(0)) return undefined;
  let even = 0;
  let odd = 0;
  for (let index = 0; index < sample.length; index += 2) {
    if (sample[index] === 0) even++;
    if (sample[index + 1] === 0) odd++;
  }
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) > sample.length / 50) {
    return undefined;
  }
  return odd > even ? 'utf-16le' : 'utf-16be';
}
