// The work that `parseAhead` shares out. It is the same on every thread.
import { FILE_FACTS, PAGE_FACTS, storedForm, type Derivation } from './derived.js';
import { identities } from './names.js';
import type { Fields } from './properties.js';

export interface Batch {
  pages: Uint8Array[];
  fields: Fields;
}

/** What a lint or a search wants to know of every page. */
export function derivationsFor(fields: Fields): Derivation<unknown>[] {
  return [PAGE_FACTS, FILE_FACTS, identities(fields)];
}

/** For each page, the JSON of each of those. */
export async function parseBatch({ pages, fields }: Batch): Promise<string[][]> {
  const derivations = derivationsFor(fields);
  const parsed: string[][] = [];
  for (const { buffer, byteOffset, length } of pages) {
    const bytes = Buffer.from(buffer, byteOffset, length);
    const row: string[] = [];
    for (const one of derivations) row.push(storedForm(one, await one.from(bytes)));
    parsed.push(row);
  }
  return parsed;
}
