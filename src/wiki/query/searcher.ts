// From a question as typed to ranked hits.
import { plural } from '../../markdown/words.js';
import { remembered } from '../../collections.js';
import { VaultError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Corpus } from '../../search/index/corpus.js';
import { withCorpus } from '../../search/index/open-corpus.js';
import { passagesOf, type Passage, type SearchDocument } from '../../search/passages.js';
import { rankByKeyword, type Hit, type Search } from '../../search/ranking.js';
import { documentOf, type Collection } from '../../search/sources.js';
import type { Selection } from '../../vault/selection.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { readQuestion } from './conditions.js';
import { Meaning, type Blend } from './meaning.js';

export interface SearchRequest extends Selection, Blend {
  text: string;
  limit?: number;
  regex?: boolean;
  raw?: boolean;
  archived?: boolean;
  records?: boolean;
  depth?: number;
}

export interface Found {
  hits: Hit[];
  total: number;
  mode: 'keyword' | 'vector' | 'hybrid' | 'regex';
  /** What to look for in a passage, to choose the lines to show. */
  terms: string[];
  language?: string;
  /** With a regular expression: the first match in each page. */
  matches?: Map<string, { line: number; offset: number }>;
  /** As in the read journal. */
  narrowed?: boolean;
  guessed?: boolean;
}

export class Searcher {
  readonly meaning: Meaning;
  private readonly documents = new Map<string, Promise<SearchDocument & { passages: Passage[] }>>();

  /** A view of the past is not `current`, and leaves the stored index alone. */
  constructor(
    readonly workspace: Workspace,
    readonly view: View,
    private readonly current = true,
  ) {
    this.meaning = new Meaning(workspace);
  }

  document(path: string): Promise<SearchDocument & { passages: Passage[] }> {
    return remembered(this.documents, path, async () => {
      const document = await documentOf(this.view, path);
      return { ...document, passages: passagesOf(document) };
    });
  }

  readonly passagesOf = async (path: string): Promise<Passage[]> =>
    (await this.document(path)).passages;

  withCorpus<T>(
    { raw, records }: Pick<SearchRequest, 'raw' | 'records'>,
    use: (corpus: Corpus) => Promise<T>,
  ): Promise<T> {
    const collections: Collection[] = [
      'pages',
      ...(raw ? (['raw'] as const) : []),
      ...(records ? (['records'] as const) : []),
    ];
    return withCorpus(
      this.view,
      collections,
      { keep: this.current, progress: this.workspace.progress('Indexing') },
      use,
    );
  }

  search(request: SearchRequest): Promise<Found> {
    if (request.text.length > LIMITS.queryCharacters) {
      throw new VaultError(
        'too_large',
        `A question may have at most ${LIMITS.queryCharacters} characters. Ask it in fewer words.`,
      );
    }
    const raw = request.raw ?? /(^|\s)path:"?raw\b/.test(request.text);
    return this.withCorpus({ ...request, raw }, async (corpus) => {
      for (const path of corpus.unreadable.slice(0, 5)) {
        this.workspace.notify(
          `${path} was not searched. ${(await this.document(path)).page.facts.unreadable ?? ''}`,
        );
      }
      const { words, language, ...conditions } = await readQuestion(this, corpus, request);
      const search: Search = {
        corpus,
        passagesOf: this.passagesOf,
        wanted: request.limit ?? 10,
        ...conditions,
      };
      const found = request.regex
        ? await (await import('./regex.js')).findMatches(this, search, request.text)
        : await this.rank(search, words, request);
      if (request.depth)
        await (await import('./following.js')).followLinks(this.view, search, found, request.depth);
      const narrowed = found.total === 0 && found.mode !== 'vector' && this.explainEmpty(search);
      return { ...found, language, ...(narrowed && { narrowed }) };
    });
  }

  /** True if pages do hold the words, so that it was the conditions that left none. */
  private explainEmpty({ corpus, terms }: Search): boolean {
    const holding = new Set([...terms.keys()].flatMap((term) => corpus.holding(term)));
    if (holding.size === 0) return terms.size === 0;
    const archived = [...holding].every((page) => corpus.page(page).standing === 'archived');
    this.workspace.notify(
      archived
        ? 'Only archived pages hold these words; --archived includes them.'
        : `Some of these words are in ${plural(holding.size, 'page')}, but a phrase, -word, key:value or flag left none.`,
    );
    return true;
  }

  private async rank(search: Search, words: string, blend: Blend): Promise<Found> {
    const terms = [...search.terms.keys()];
    const byKeyword = await rankByKeyword(search);
    const blended =
      terms.length > 0 ? await this.meaning.blend(search, byKeyword.hits, words, blend) : undefined;
    if (!blended) return { ...byKeyword, mode: 'keyword', terms };
    return {
      ...blended,
      total: Math.max(blended.mode === 'hybrid' ? byKeyword.total : 0, blended.hits.length),
      terms,
    };
  }
}
