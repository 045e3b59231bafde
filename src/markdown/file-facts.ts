import { decode, isBinary } from './encoding.js';
import type { FileFacts } from './facts.js';
import { splitLines } from './position.js';

export const BINARY_FILE: FileFacts = {
  binary: true,
  encoding: 'utf-8',
  lines: 0,
  conflictLines: [],
};

/** What can be said of any file without parsing it. */
export function fileFacts(bytes: Buffer): FileFacts {
  if (isBinary(bytes)) return BINARY_FILE;
  const { text, encoding } = decode(bytes);
  const lines = splitLines(text);
  const conflictLines: number[] = [];
  lines.forEach((line, index) => {
    if (/^(<{7}|>{7})( |$)/.test(line)) conflictLines.push(index + 1);
  });
  return { binary: false, encoding, lines: lines.length, conflictLines };
}
