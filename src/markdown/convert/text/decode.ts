import { isUtf8 } from 'node:buffer';
import { isBinary, isDamagedUtf8 } from '../../encoding.js';
import { markedEncoding, unmarkedUtf16 } from './unicode.js';

interface DecodedText {
  text: string;
  encoding: string;
  notices: string[];
}

interface Hints {
  /** The user's choice, from `encodingNamed`. */
  chosen: string | undefined;
  isHtml: boolean;
}

const DECLARATION = /<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*=\s*["']?\s*([\w:.-]+)/i;
const DECLARATION_BYTES = 16_384;

/** Returns nothing when the bytes are not text. */
export async function decodeText(bytes: Buffer, hints: Hints): Promise<DecodedText | undefined> {
  const known = hints.chosen ?? markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  const isWide = known !== undefined && /^(?:utf-?(?:16|32)|ucs)/.test(known);
  if (!isWide && isBinary(bytes)) return undefined;
  const certain = known ?? (await evidentEncoding(bytes, hints.isHtml));
  const encoding = certain ?? (await import('./code-page.js')).guessCodePage(bytes);
  const text = (await decodeAs(bytes, encoding)).replace(/^\ufeff/, '');

  const notices: string[] = [];
  if (certain === undefined) {
    notices.push(`Read as ${encoding}, which is a guess. Pass --encoding if it is wrong.`);
  } else if (text.includes('\ufffd') && !(encoding === 'utf-8' && isUtf8(bytes))) {
    notices.push(
      `Some bytes are not valid ${encoding} and became "\ufffd". Pass --encoding if it is wrong.`,
    );
  }
  return { text, encoding, notices };
}

/** Labels mean what they mean to a browser: "latin1" is windows-1252. */
export async function encodingNamed(label: string): Promise<string | undefined> {
  const name = label.trim().toLowerCase();
  try {
    // A browser takes plain "utf-16" as little-endian whatever the byte-order mark says.
    if (name !== 'utf-16') return new TextDecoder(name).encoding;
  } catch {
    // Browsers lack UTF-32 and the DOS code pages.
  }
  const { default: iconv } = await import('iconv-lite');
  const isCharacterSet = /^[a-z\d][\w:. -]*$/.test(name) && !/^(?:base64|hex)$/.test(name);
  return isCharacterSet && iconv.encodingExists(name) ? name : undefined;
}

async function evidentEncoding(bytes: Buffer, isHtml: boolean): Promise<string | undefined> {
  if (isUtf8(bytes)) {
    // The one legacy encoding in use whose bytes are all ASCII.
    const isJis = bytes.includes('\x1b$B') && bytes.every((byte) => byte < 0x80);
    return isJis ? 'iso-2022-jp' : 'utf-8';
  }
  if (isDamagedUtf8(bytes)) return 'utf-8';
  if (!isHtml) return undefined;
  const start = bytes.toString('latin1', 0, DECLARATION_BYTES).replace(/<!--.*?(?:-->|$)/gs, '');
  const label = DECLARATION.exec(start)?.[1];
  const declared = label === undefined ? undefined : await encodingNamed(label);
  // The bytes have already shown that a claim to be Unicode is false.
  return declared?.startsWith('utf') ? undefined : declared;
}

async function decodeAs(bytes: Buffer, encoding: string): Promise<string> {
  if (encoding === 'utf-8') return bytes.toString('utf8');
  const { default: iconv } = await import('iconv-lite');
  // Node 20's own decoder reads windows-1252 as Latin-1, so it is only the second choice.
  if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
  return new TextDecoder(encoding).decode(bytes);
}
