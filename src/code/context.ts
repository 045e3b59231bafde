// What do we know before touching this?
import { toVaultError } from '../errors.js';
import { splitLines } from '../markdown/position.js';
import { shorten } from '../markdown/words.js';
import { isSameLanguage } from '../search/code/languages.js';
import { lastName, readCodeLink, stateOfLink } from '../search/code/links.js';
import { withCorpus } from '../search/index/open-corpus.js';
import { queryTerms } from '../search/tokenizer.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { gistOf, pagesLinking, type Linking } from './knowledge.js';
import { definitionOf, type Definition } from './reading.js';
import { codeTarget, targetText, type CodeTarget } from './target.js';

const MOST_LISTED = 20;
const MOST_EXAMPLES = 5;
const MOST_READ = 300;

export interface Known {
  path: string;
  title: string;
  status: string | null;
  summary: string | null;
  /** What it links to, and whether that has changed or gone since. */
  target: string;
  stale: boolean;
}

export interface Example {
  path: string;
  line: number;
  language: string;
  content: string;
}

export interface CodeContext extends Record<Linking['group'], Known[]> {
  definition: Definition;
  examples: Example[];
}

async function examplesOf(
  workspace: Workspace,
  view: View,
  { link, file }: CodeTarget,
  first: readonly string[],
): Promise<Example[]> {
  const own = link.symbol
    ? [link.symbol]
    : file.symbols
        .filter(({ name, kind }) => !name.includes('.') && kind !== 'variable')
        .map(({ name }) => name);
  const names = [
    ...own.slice(0, 50).map((name) => lastName(name)),
    ...(link.symbol ? [] : [link.path]),
  ].filter((name) => name.length > 1);
  const uses = new RegExp(
    `(?<![\\w$])(?:${names.map((name) => name.replace(/[^\w]/g, '\\$&')).join('|')})(?![\\w$])`,
  );
  const paths = await withCorpus(
    view,
    ['pages'],
    { keep: true, progress: workspace.progress('Indexing') },
    (corpus) => {
      const rarest = (name: string): string =>
        queryTerms(name).sort((a, b) => corpus.use(a).count - corpus.use(b).count)[0] ?? '';
      return Promise.resolve(
        names
          .flatMap((name) => corpus.holding(rarest(name)).slice(0, MOST_READ))
          .map((number) => corpus.page(number).path),
      );
    },
  );
  // A symbol's name means something else in another language, as in `docker login`.
  const fits = (language: string): boolean =>
    !link.symbol || language === '' || isSameLanguage(language, link.path);
  const examples: Example[] = [];
  for (const { path, facts, retired } of names.length > 0
    ? await view.pages([...new Set([...first, ...paths])].slice(0, MOST_READ))
    : []) {
    const lines =
      retired || facts.fences.length === 0 || examples.length >= MOST_EXAMPLES
        ? []
        : splitLines(await view.text(path));
    for (const { line, endLine, language } of facts.fences) {
      const code = lines.slice(line, endLine - 1).join('\n');
      if (fits(language) && uses.test(code))
        examples.push({ path, line, language, content: shorten(code, 1500) });
    }
  }
  return examples.slice(0, MOST_EXAMPLES);
}

/** Pages may still speak of code that is gone. */
async function explainLoss(workspace: Workspace, typed: string, error: unknown): Promise<never> {
  const wanted = readCodeLink(typed);
  const linking =
    toVaultError(error).code === 'not_found'
      ? await pagesLinking(await workspace.view(), wanted)
      : [];
  const paths = new Set(
    linking.filter(({ link }) => !wanted.symbol || link.symbol).map(({ page }) => page.path),
  );
  if (paths.size > 0)
    workspace.notify(
      `These pages still link to it: ${[...paths].slice(0, MOST_LISTED).join(', ')}.`,
    );
  throw error;
}

export async function codeContext(workspace: Workspace, typed: string): Promise<CodeContext> {
  const [view, target] = await Promise.all([
    workspace.view(),
    codeTarget(workspace, typed).catch((error: unknown) => explainLoss(workspace, typed, error)),
  ]);
  const groups: Record<Linking['group'], Known[]> = {
    notes: [],
    tasks: [],
    decisions: [],
    skills: [],
  };
  const bases = await workspace.codeBases();
  for (const { page, group, link } of await pagesLinking(view, target.link)) {
    if (link.repo !== target.link.repo && (await bases.named(link.repo))?.top !== target.base.top)
      continue;
    const stale = /changed|gone/.test(await stateOfLink(target.base.view, link));
    if (groups[group].length < MOST_LISTED)
      groups[group].push({
        path: page.path,
        title: page.title,
        status: page.status ?? null,
        summary: gistOf(page),
        target: targetText(link),
        stale,
      });
    else workspace.notify(`Only the first ${MOST_LISTED} ${group} are listed.`);
  }
  const linked = Object.values(groups).flatMap((known) => known.map(({ path }) => path));
  return {
    definition: await definitionOf(workspace, target, 120),
    ...groups,
    examples: await examplesOf(workspace, view, target, linked),
  };
}
