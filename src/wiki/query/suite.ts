import { wordsOf } from '../../search/tokenizer.js';
import { VaultError } from '../../errors.js';
import { decodeTelling } from '../../markdown/encoding.js';
import { readSettingsFile } from '../../vault/config.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import type { Schema } from '../../vault/schema.js';
import { hasTag } from '../../vault/selection.js';
import type { View } from '../../vault/view.js';
import { readSourceFile } from '../ingest/source-file.js';

const WORDS: Schema = {
  type: ['array', 'string', 'number'],
  items: { type: ['string', 'number'] },
  minItems: 1,
};
const CASE: Schema = {
  type: 'object',
  required: ['query'],
  properties: { query: { type: ['string', 'number'] }, expected: WORDS, expected_tags: WORDS },
};
const SUITE: Schema = {
  type: 'object',
  required: ['cases'],
  properties: { cases: { type: 'array', minItems: 1, items: CASE } },
};

type Words = string | number | (string | number)[];

export interface Case {
  query: string;
  relevant: Set<string>;
}

/** An expected page that does not exist counts as missed, and is named through `notify`. */
export async function readSuite(
  view: View,
  origin: Origin,
  file: string,
  notify: (notice: string) => void,
): Promise<Case[]> {
  const text = decodeTelling(readSourceFile(file, file), file, notify);
  const { value, lineOf } = readSettingsFile(file, text, SUITE);
  const cases: Case[] = [];
  const absent = new Set<string>();
  for (const [at, one] of (
    value as { cases: { query: Words; expected?: Words; expected_tags?: Words }[] }
  ).cases.entries()) {
    const [expected = [], tags = []] = [one.expected, one.expected_tags].map((words) =>
      [words ?? []].flat().map(String),
    );
    if (expected.length + tags.length === 0)
      throw new VaultError(
        'invalid_config',
        `${file}:${lineOf(['cases', String(at)])}: This case needs \`expected\` or \`expected_tags\`.`,
      );
    if (wordsOf(String(one.query)) === '')
      throw new VaultError(
        'invalid_config',
        `${file}:${lineOf(['cases', String(at)])}: This query has no words to search for.`,
      );
    const relevant = new Set<string>();
    for (const ref of expected) {
      const found = view.files.has(ref)
        ? { path: ref }
        : await resolveReference(view, { ...origin, cwd: origin.root }, ref).catch(() => undefined);
      relevant.add(found?.path ?? ref);
      if (!found) absent.add(ref);
    }
    const tests = tags.map(hasTag);
    for (const page of tests.length > 0 ? await view.pages() : []) {
      if (!page.structural && page.status !== 'archived' && tests.some((test) => test(page)))
        relevant.add(page.path);
    }
    if (relevant.size === 0) for (const tag of tags) absent.add(tag);
    cases.push({ query: String(one.query), relevant });
  }
  if (absent.size > 0)
    notify(
      `Expected, but naming no one page: ${[...absent].slice(0, 10).join(', ')}${absent.size > 10 ? ', and more' : ''}.`,
    );
  return cases;
}
