import { remembered } from '../collections.js';
import { VaultError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { splitLines } from '../markdown/position.js';
import { shorten } from '../markdown/words.js';
import { codeDocument, codeFile } from '../search/code/files.js';
import { hasGrammars, HOW_TO_INSTALL } from '../search/code/grammars.js';
import { withCorpus } from '../search/index/open-corpus.js';
import type { Passage, SearchDocument } from '../search/passages.js';
import { rankByKeyword } from '../search/ranking.js';
import { queryTerms } from '../search/tokenizer.js';
import { matcherFor } from '../vault/policy.js';
import type { Workspace } from '../vault/workspace.js';
import { baseNamed, targetText } from './target.js';

const MOST_IN_A_FILE = 3;
const SNIPPET_LINES = 4;
/** Whoever types a symbol's name wants its definition before its uses. */
const NAMED = 2;
/** What lines outside any symbol are worth, and how much the rest of its file counts for a passage. */
const [LOOSE, FILE_SHARE] = [0.75, 0.25];

export interface CodeHit {
  target: string;
  path: string;
  symbol: string | null;
  kind: string;
  line: number;
  endLine: number;
  score: number;
  snippet: string;
}

export interface CodeSearchRequest {
  text: string;
  limit?: number;
  glob?: string;
  repo?: string;
}

/** The lines with the most of the words, in order. */
function snippetIn({ body }: Passage, terms: readonly string[]): string {
  const lines = splitLines(body)
    .slice(0, 400)
    .map((text, at) => ({
      text: text.trim(),
      at,
      count: queryTerms(text.slice(0, 300)).filter((term) => terms.includes(term)).length,
    }));
  const best = lines
    .filter(({ text }) => /\w/.test(text))
    .sort((a, b) => b.count - a.count)
    .slice(0, SNIPPET_LINES);
  return best
    .sort((a, b) => a.at - b.at)
    .map(({ text }) => shorten(text, 160))
    .join('\n');
}

export async function searchCode(
  workspace: Workspace,
  request: CodeSearchRequest,
): Promise<{ results: CodeHit[]; total: number }> {
  const { text, limit = 10, glob } = request;
  if (text.length > LIMITS.queryCharacters)
    throw new VaultError(
      'too_large',
      `A question may have at most ${LIMITS.queryCharacters} characters.`,
    );
  const own = queryTerms(text);
  if (own.length === 0)
    throw new VaultError('invalid_input', 'Give some words or a name to search for.');
  const { view, repo } = await baseNamed(workspace, request.repo);
  if (!hasGrammars()) workspace.notify(`The code was searched as text. ${HOW_TO_INSTALL}`);
  const matches = glob === undefined ? undefined : await matcherFor([glob]);
  const documents = new Map<string, Promise<SearchDocument>>();
  const passagesOf = async (path: string): Promise<Passage[]> =>
    (await remembered(documents, path, () => codeDocument(view, path))).passages ?? [];
  const words = text.toLowerCase().split(/[^\p{L}\p{N}_$.]+/u);
  const isNamed = (name = ''): boolean =>
    [name, name.split('.').at(-1) ?? ''].some(
      (one) =>
        one !== '' &&
        (words.join('') === one.toLowerCase() ||
          (/[A-Z_.]/.test(one.slice(1)) && words.includes(one.toLowerCase()))),
    );

  const upkeep = { keep: true, progress: workspace.progress('Indexing') };
  return withCorpus(view, [hasGrammars() ? 'symbols' : 'code'], upkeep, async (corpus) => {
    const others = own
      .filter((term) => corpus.use(term).count === 0)
      .flatMap((term) => corpus.standIns(term));
    const terms = new Map([
      ...others.map((term) => [term, 0.5] as const),
      ...own.map((term) => [term, 1] as const),
    ]);
    const admits = ({ path, standing }: { path: string; standing: string }): boolean =>
      standing !== 'unreadable' && (matches?.(path) ?? true);
    const { hits, total } = await rankByKeyword({
      corpus,
      terms,
      passagesOf,
      admits,
      byStandingAlone: !matches,
      wanted: limit,
    });
    const found = [];
    for (const { page, passageScores, score } of hits) {
      const { symbols } = await codeFile(view, page.path);
      // A file's first passages are its symbols, in their order.
      const scored = passageScores.map((one, at) => ({
        path: page.path,
        at,
        symbol: symbols[at],
        score:
          (one + FILE_SHARE * score) *
          (isNamed(symbols[at]?.name) ? NAMED : symbols[at] ? 1 : LOOSE),
      }));
      const best = scored.sort((a, b) => b.score - a.score).slice(0, MOST_IN_A_FILE);
      found.push(...best.filter((one) => one.score >= 0.8 * (best[0]?.score ?? 0)));
    }
    const results = found
      .sort((a, b) => b.score - a.score)
      .slice(0, limit)
      .map(async ({ path, at, symbol, score }): Promise<CodeHit> => {
        const passage = (await passagesOf(path))[at] ?? { line: 1, end: 2, trail: [], body: '' };
        const place = {
          path,
          symbol: symbol?.name ?? null,
          kind: symbol?.kind ?? 'file',
          line: passage.line,
          endLine: Math.max(passage.line, passage.end - 1),
        };
        return {
          target: targetText({ repo, path, symbol: symbol?.name }),
          ...place,
          score: Number(score.toPrecision(4)),
          snippet: snippetIn(passage, [...terms.keys()]),
        };
      });
    return { results: await Promise.all(results), total: Math.max(total, found.length) };
  });
}
