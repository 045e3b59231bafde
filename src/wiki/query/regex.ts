import { RE2JS } from 're2js';
import { mapInBatches } from '../../collections.js';
import { messageOf, VaultError } from '../../errors.js';
import { passagesOf } from '../../search/passages.js';
import { bestFirst, hitOf, type Search } from '../../search/ranking.js';
import { documentOf } from '../../search/sources.js';
import type { Found, Searcher } from './searcher.js';

const LONGEST_PATTERN = 1000;

/** RE2 takes time in proportion to the text, whatever the pattern. Case matters only if the pattern has a capital. */
export async function findMatches(
  { view }: Searcher,
  { corpus, admits }: Search,
  pattern: string,
): Promise<Found> {
  const expression = compile(pattern);
  const firsts: Found['matches'] = new Map();
  const hits = await mapInBatches(corpus.pages.filter(admits), async (page) => {
    const document = await documentOf(view, page.path);
    const matcher = expression.matcher(document.text);
    if (!matcher.find()) return [];
    const before = document.text.slice(0, matcher.start()).split('\n');
    const line = before.length;
    let matches = 1;
    while (matches < 100 && matcher.find()) matches++;
    firsts.set(page.path, { line, offset: before.at(-1)?.length ?? 0 });
    const passages = passagesOf(document);
    return hitOf(
      page,
      { matches },
      passages.map((passage) => Number(line >= passage.line && line < passage.end)),
    );
  });
  return {
    hits: bestFirst(hits.flat()),
    total: firsts.size,
    mode: 'regex',
    terms: [],
    matches: firsts,
  };
}

function compile(pattern: string): RE2JS {
  if (pattern === '' || pattern.length > LONGEST_PATTERN)
    throw new VaultError('invalid_input', `A pattern has 1 to ${LONGEST_PATTERN} characters.`);
  try {
    const anyCase = !/\p{Lu}/u.test(pattern.replace(/\\./g, ''));
    return RE2JS.compile(pattern, RE2JS.MULTILINE | (anyCase ? RE2JS.CASE_INSENSITIVE : 0));
  } catch (error) {
    throw new VaultError(
      'invalid_input',
      `${messageOf(error)}. Patterns are in RE2 syntax, which has no lookaround or backreferences.`,
    );
  }
}
