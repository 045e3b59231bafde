import { isUtf8 } from 'node:buffer';
import { VaultError } from '../errors.js';

/** In `damaged-utf-8`, each stray byte is kept as a lone surrogate, so that an edit can write it back. */
export type Encoding = 'utf-8' | 'damaged-utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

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

export const STRAY_BYTE = /[\udc80-\udcff]/u;
const STRAY_OFFSET = 0xdc00;

export function decode(bytes: Buffer): Decoded {
  const encoding =
    utf16Order(bytes) ??
    (isUtf8(bytes) ? 'utf-8' : isDamagedUtf8(bytes) ? 'damaged-utf-8' : 'windows-1252');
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
  if (encoding === 'damaged-utf-8') {
    const pieces = marked.split(new RegExp(`(${STRAY_BYTE.source})`, 'u'));
    return Buffer.concat(
      pieces.map((piece, at) =>
        at % 2 ? Buffer.of(piece.charCodeAt(0) - STRAY_OFFSET) : Buffer.from(piece),
      ),
    );
  }
  const bytes = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** What to tell of a file that may have been misread. */
export function doubtAbout(name: string, encoding: Encoding): string | undefined {
  if (encoding === 'damaged-utf-8')
    return `${name} has a byte that is not UTF-8. Type that character again.`;
  if (encoding !== 'windows-1252') return undefined;
  return `${name} is not UTF-8, and was read as Windows-1252. Save it as UTF-8.`;
}

/** A file's text, with any doubt about it told through `notify`. */
export function decodeTelling(
  bytes: Buffer,
  name: string,
  notify: (notice: string) => void,
): string {
  const { text, encoding } = decode(bytes);
  const doubt = doubtAbout(name, encoding);
  if (doubt) notify(doubt);
  return text;
}

/** A cut or a stray byte should not turn every other accent of a UTF-8 file into nonsense. */
export function isDamagedUtf8(bytes: Buffer): boolean {
  let valid = 0;
  let invalid = 0;
  for (const [character] of bytes.toString('utf8', 0, 1 << 20).matchAll(/[^\0-\x7f]/gu)) {
    if (character === '\ufffd') invalid++;
    else valid++;
  }
  return valid + 1 >= invalid * 3;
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
  if (encoding === 'damaged-utf-8')
    return bytes
      .toString('latin1')
      .replace(/[\x80-\xff]+/g, (run) => readRun(Buffer.from(run, 'latin1')));
  if (encoding === 'windows-1252') {
    const latin1 = bytes.toString('latin1');
    return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
  return (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

/** Bytes outside ASCII, of which some may belong to no character. */
function readRun(run: Buffer): string {
  if (isUtf8(run)) return run.toString();
  let text = '';
  for (let at = 0; at < run.length;) {
    const length = [2, 3, 4].find((count) => isUtf8(run.subarray(at, at + count)));
    text += length
      ? run.toString('utf8', at, at + length)
      : String.fromCharCode(STRAY_OFFSET + (run[at] ?? 0));
    at += length ?? 1;
  }
  return text;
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
