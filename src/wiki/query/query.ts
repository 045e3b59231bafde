import { VaultError } from '../../errors.js';
import { readAhead } from '../../search/index/store.js';
import { queryTerms } from '../../search/tokenizer.js';
import { isSource, FACTS } from '../../vault/layout.js';
import { dayFrom } from '../../vault/selection.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import type { Workspace } from '../../vault/workspace.js';
import { labelled, merged } from './across.js';
import type { Pack } from './pack.js';
import { resultOf, type QueryResult } from './results.js';
import { Searcher, type Found, type SearchRequest } from './searcher.js';

export interface QueryRequest extends SearchRequest {
  budget?: number;
  asOf?: string;
  explain?: boolean;
  actor?: string;
}

export interface Answer extends Partial<Pack> {
  results: QueryResult[];
  total: number;
  mode: Found['mode'];
  /** With `asOf`: the commit that was searched. */
  asOf?: string;
}

export async function query(workspace: Workspace, request: QueryRequest): Promise<Answer> {
  const { text, limit = 10, budget } = request;
  // A commit belongs to one vault.
  const global =
    request.asOf === undefined
      ? await workspace.inGlobal((other) =>
          ask(other, { ...request, budget: budget && Math.floor(budget / 3) }, other.name),
        )
      : undefined;
  const left = budget && budget - (global?.answer.tokens ?? 0);
  const name = global || workspace.picked ? workspace.name : undefined;
  const own = await ask(workspace, { ...request, budget: left }, name);
  const { found } = own;
  const answer = global ? merged(own.answer, global.answer, found.terms, limit) : own.answer;
  if (budget !== undefined && answer.total === 0) workspace.notify('No page matches.');
  if (answer.total === 0 && !found.narrowed && !request.raw && own.hasSources)
    workspace.notify('The sources in raw/ were not searched; --raw includes them.');
  const paths = [
    ...found.hits.map(({ page }) => page.path),
    ...(global?.answer.results.flatMap(({ ref }) => ref ?? []) ?? []),
  ];
  const results = paths.slice(0, Math.min(limit, 10));
  workspace.question = {
    // A question that finds a fact tends to repeat it.
    text: paths.some((path) => path.includes(FACTS)) ? undefined : text,
    results,
    ...((found.narrowed ?? found.mode === 'regex') && { narrowed: true }),
    ...(found.guessed && { guessed: true }),
  };
  return answer;
}

/** With a `vault`, each result is labelled with that name. */
async function ask(
  workspace: Workspace,
  request: QueryRequest,
  vault: string | undefined,
): Promise<{ answer: Answer; found: Found; hasSources: boolean }> {
  const { text, limit = 10, budget } = request;
  const past = request.asOf === undefined ? undefined : await commitAsOf(workspace, request.asOf);
  const snapshot = past && (await commitSnapshot(workspace.requireRepository(), past.commit));
  const viewing = workspace.view(snapshot);
  readAhead(workspace.cache, queryTerms(text.slice(0, 1000)));
  const view = await viewing;
  const searcher = new Searcher(workspace, view, past === undefined);
  const found = await searcher.search(request);
  const packed =
    budget === undefined
      ? undefined
      : await (
          await import('./pack.js')
        ).packOf(searcher, found, budget, { day: past?.day, vault });
  const { paths, ...pack } = packed ?? {};
  const shown = paths
    ? found.hits.filter(({ page }) => paths.includes(page.path))
    : found.hits.slice(0, limit);
  const results = await Promise.all(
    shown.map((hit) => resultOf(searcher, hit, found, request.explain)),
  );

  const answer = {
    results,
    total: found.total,
    mode: found.mode,
    ...pack,
    ...(past && { asOf: past.commit }),
  };
  const hasSources = found.total === 0 && view.files.paths.some(isSource);
  return { answer: vault === undefined ? answer : labelled(answer, vault), found, hasSources };
}

/** A commit, or the last one on this branch by the end of a day, or by a time. */
async function commitAsOf(
  workspace: Workspace,
  when: string,
): Promise<{ commit: string; day: string }> {
  const repository = workspace.requireRepository();
  const day = dayFrom(when);
  const before = /\d:\d\d/.test(when) ? when : `${day ?? ''} 23:59:59`;
  const commit =
    day === undefined
      ? await repository.commitId(when)
      : await repository.ask([
          'rev-list',
          '-1',
          '--first-parent',
          `--before=${before}`,
          'HEAD',
          '--',
        ]);
  if (commit)
    return {
      commit,
      day:
        day ??
        (
          await repository.run(['log', '-1', '--no-show-signature', '--format=%cs', commit, '--'])
        ).trim(),
    };
  throw new VaultError(
    'not_found',
    day
      ? `The vault has no commit as early as ${day}.`
      : `"${when}" is not a commit, a day (2026-03-01) or an age (7d).`,
  );
}
