import MiniSearch, { type AsPlainObject } from 'minisearch';
import { mapInBatches } from '../collections.js';
import { AGENT_FILES, compareText, idOf, isGeneratedReport } from '../vault/layout.js';
import type { Page } from '../vault/page.js';
import type { View } from '../vault/view.js';
import { bagOf, countIn, passagesOf, type Bag, type Passage } from './passages.js';

const BOOSTS = { text: 1, heading: 0.6, title: 1, properties: 0.5 };
const FIELDS = Object.keys(BOOSTS);

export interface Hit {
  page: Page;
  passage: Passage;
  score: number;
  /** The terms of the question that it holds. */
  terms: string[];
}

interface Document {
  page: Page;
  passage: Passage;
  /** In the order of `FIELDS`. */
  bags: Bag[];
}

/** The index, logs and reports repeat everyone's words, and would match every question. */
export function isSearchable(view: View, page: Page): boolean {
  const repeats =
    page.structural || isGeneratedReport(page.path) || /^wiki\/log\.md$/.test(page.path);
  return !repeats && !(view.policy.managed && AGENT_FILES.includes(page.path));
}

/** The best passage of each page that holds any of the terms, best first. */
export async function rank(
  view: View,
  pages: readonly Page[],
  terms: readonly string[],
): Promise<Hit[]> {
  const documents = (await mapInBatches(pages, (page) => documentsOf(view, page))).flat();
  const options = {
    fields: FIELDS,
    tokenize: (text: string) => text.split(' '),
    processTerm: (term: string) => term,
  };
  const index = MiniSearch.loadJS(indexFor(documents, terms), options);
  const best = new Map<Page, Hit>();
  for (const result of index.search(terms.join(' '), {
    boost: BOOSTS,
    bm25: { k: 1.2, b: 0.75, d: 0 },
  })) {
    const document = documents[result.id as number];
    // MiniSearch multiplies by the number of terms matched, which buries a rare, telling one.
    const score = result.score / result.queryTerms.length;
    if (!document || score <= (best.get(document.page)?.score ?? 0)) continue;
    best.set(document.page, {
      page: document.page,
      passage: document.passage,
      score,
      terms: result.queryTerms,
    });
  }
  return [...best.values()].sort(
    (a, b) => b.score - a.score || compareText(a.page.path, b.page.path),
  );
}

async function documentsOf(view: View, page: Page): Promise<Document[]> {
  const title = bagOf([page.title, ...page.list('aliases')].join(' '));
  const tags = [...page.tags.map(({ name }) => name), ...page.facts.inlineTags];
  const properties = bagOf(
    [idOf(page.path), ...page.list('summary'), ...page.list('description'), ...tags].join(' '),
  );
  const passages = await view.derive(page.path, passagesOf(page));
  return passages.map((passage) => ({
    page,
    passage,
    bags: [passage.terms, passage.headingTerms, title, properties],
  }));
}

/** MiniSearch's stored form, holding the question's terms alone. The scores are those of a full index. */
function indexFor(documents: readonly Document[], terms: readonly string[]): AsPlainObject {
  const documentIds: Record<number, number> = {};
  const fieldLength: Record<number, number[]> = {};
  const index = terms.map((term): AsPlainObject['index'][number] => {
    const postings: Record<number, Record<number, number>> = {};
    documents.forEach(({ bags }, id) => {
      bags.forEach((bag, field) => {
        const count = countIn(bag, term);
        if (count === 0) return;
        (postings[field] ??= {})[id] = count;
        documentIds[id] = id;
        fieldLength[id] = bags.map(([length]) => length);
      });
    });
    return [term, postings];
  });
  const average = (field: number): number =>
    documents.reduce((sum, { bags }) => sum + (bags[field]?.[0] ?? 0), 0) / documents.length || 1;
  return {
    documentCount: documents.length,
    nextId: documents.length,
    documentIds,
    fieldIds: Object.fromEntries(FIELDS.map((name, field) => [name, field])),
    fieldLength,
    averageFieldLength: FIELDS.map((_, field) => average(field)),
    storedFields: {},
    index,
    serializationVersion: 2,
  };
}
