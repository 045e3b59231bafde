import { isBinary } from '../../encoding.js';

// UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
const MARKS = [
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
  ['\xef\xbb\xbf', 'utf-8'],
] as const;

const SAMPLE_BYTES = 8000;
const NEVER_IN_TEXT = /[^\P{Cc}\t\n\f\r]|[\p{Cn}\p{Co}\p{Cs}]/gu;
// Read in the wrong byte order, these land among rare ideographs.
const EVERYDAY = /[\t\n\r -~\u0370-\u06ff\u3001-\u30ff\uff0c]/g;

export function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** UTF-16 in any script, told by which byte order reads as text. */
export function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (bytes.length % 2 !== 0 || !(sample.includes(0) || isBinary(sample))) return undefined;
  const little = everydayShare(sample.toString('utf16le'));
  const big = everydayShare(Buffer.from(sample).swap16().toString('utf16le'));
  if (Math.max(little, big) < 0.05) return undefined;
  return little >= big ? 'utf-16le' : 'utf-16be';
}

function everydayShare(text: string): number {
  // A little slack, as the sample may end inside a surrogate pair.
  if ((text.match(NEVER_IN_TEXT)?.length ?? 0) > text.length / 200) return 0;
  return (text.match(EVERYDAY)?.length ?? 0) / text.length;
}
