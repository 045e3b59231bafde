import { readSettings } from '../git/settings.js';
import { actorName } from '../store/actor.js';
import { messageOf, VaultError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { linkTo } from '../markdown/escape.js';
import { splitLines } from '../markdown/position.js';
import { isSearchable, rank, type Hit } from '../search/ranking.js';
import { snippetOf } from '../search/snippet.js';
import { queryTerms } from '../search/tokenizer.js';
import { recordRead } from '../store/reads.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';

export interface QueryResult {
  path: string;
  title: string;
  heading: string | null;
  line: number;
  endLine: number;
  score: number;
  snippet: string;
  citation: string;
}

export interface Question {
  text: string;
  limit?: number;
  actor?: string;
}

export async function query(
  workspace: Workspace,
  question: Question,
): Promise<{ results: QueryResult[]; total: number }> {
  const { text, limit = 10 } = question;
  if (text.length > LIMITS.queryCharacters) {
    throw new VaultError(
      'too_large',
      `A question may have at most ${LIMITS.queryCharacters} characters. Ask it in fewer words.`,
    );
  }
  const terms = queryTerms(text);
  if (terms.length === 0)
    throw new VaultError('invalid_input', 'The question has no words to search for.');
  const [view, actor] = await Promise.all([workspace.view(), askerOf(workspace, question.actor)]);
  const pages = (await view.pages()).filter((page) => isSearchable(view, page));
  for (const { path, facts } of pages
    .filter((page) => page.facts.unreadable !== undefined)
    .slice(0, 5)) {
    workspace.notify(`${path} may not have been searched. ${facts.unreadable ?? ''}`);
  }
  const hits = await rank(view, pages, terms);
  const results = await Promise.all(hits.slice(0, limit).map((hit) => resultOf(view, hit)));
  journal(workspace, { text, actor }, results);
  return { results, total: hits.length };
}

async function resultOf(view: View, { page, passage, score, terms }: Hit): Promise<QueryResult> {
  const text = await view.text(page.path).catch(() => '');
  const snippet = snippetOf(splitLines(text), passage, terms);
  const { heading } = passage;
  const below = heading !== null && heading !== page.title && heading !== '';
  return {
    path: page.path,
    title: page.title,
    heading,
    line: snippet.line,
    endLine: snippet.endLine,
    score: Number(score.toPrecision(4)),
    snippet: snippet.text || (page.text('summary') ?? ''),
    citation: linkTo(page.path, page.title, below ? heading : undefined),
  };
}

async function askerOf({ repository }: Workspace, given: string | undefined): Promise<string> {
  const named = given ?? process.env.VAULT_ACTOR;
  return actorName(
    named,
    named === undefined && repository ? await readSettings(repository) : undefined,
  );
}

function journal(workspace: Workspace, { text, actor }: Question, results: QueryResult[]): void {
  if (!workspace.repository) return;
  const read = {
    time: new Date().toISOString(),
    operation: 'query',
    actor,
    text,
  };
  try {
    recordRead(workspace, { ...read, results: results.slice(0, 10).map(({ path }) => path) });
  } catch (error) {
    workspace.notify(`The question could not be logged: ${messageOf(error)}`);
  }
}
