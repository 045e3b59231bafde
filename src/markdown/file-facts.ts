import { decode, isBinary } from './encoding.js';
import type { FileFacts } from './facts.js';
import { hazardsOf } from './hazards/hazard.js';
import { injectionIn } from './hazards/injection.js';
import { secretsIn } from './hazards/secrets.js';
import { splitLines } from './position.js';
import { mayQuote } from './quotations.js';

export const EMPTY_FILE: FileFacts = {
  binary: false,
  encoding: 'utf-8',
  lines: 0,
  conflictLines: [],
};

/** What can be said of any file without parsing it. */
export async function fileFacts(bytes: Buffer): Promise<FileFacts> {
  if (isBinary(bytes)) return { ...EMPTY_FILE, binary: true };
  const { text, encoding } = decode(bytes);
  const lines = splitLines(text);
  const conflictLines: number[] = [];
  lines.forEach((line, index) => {
    if (/^(<{7}|>{7})( |$)/.test(line)) conflictLines.push(index + 1);
  });
  const facts = { binary: false, encoding, lines: lines.length, conflictLines };
  return { ...facts, ...(await hazardsIn(text)), ...(mayQuote(text) && { quotes: true }) };
}

export async function hazardsIn(text: string): Promise<Pick<FileFacts, 'secrets' | 'injection'>> {
  const [secrets, injection] = [await secretsIn(text), injectionIn(text)];
  return {
    ...(secrets.length > 0 && { secrets: hazardsOf(text, secrets) }),
    ...(injection.length > 0 && { injection: hazardsOf(text, injection) }),
  };
}
