// Lessons and learnings.
import { VaultError } from '../errors.js';
import { contained, sectioned } from '../markdown/contained.js';
import { sectionText } from '../markdown/section-text.js';
import { linkTo } from '../markdown/escape.js';
import { nameKey, oneLine, shorten } from '../markdown/words.js';
import { queryTerms, tokensOf } from '../search/tokenizer.js';
import { planNew } from '../store/pages/create.js';
import type { Step, StepContext } from '../store/steps.js';
import { nameableIn } from '../vault/access/audience.js';
import { digest } from '../vault/cache.js';
import { fromText } from '../vault/derived.js';
import { inWikiOrMemory, TASKS } from '../vault/layout.js';
import { wordsOfSome } from '../vault/word-table.js';
import { filled, requireText } from './given.js';
import { similarPages } from './similar.js';

const NOTES = { folder: 'memory/notes/' };
/** A page with this much of the words is named, and one with that much already says it. */
const [ALIKE, COVERED] = [0.4, 0.8];

export interface Named {
  path: string;
  title: string;
}

export interface LessonRequest {
  title?: string;
  context?: string;
  problem: string;
  solution: string;
  tag?: string[];
}

/** The same words, signs and code in the same order. Only articles, endings, case and punctuation may differ. */
function lessonKey(problem: string, solution: string): string {
  const words = [problem, solution].map(
    (text) =>
      tokensOf(text)
        .flatMap(({ term, word }) => (/^(a|an|the)$/.test(word) ? [] : term))
        .join(' ') || text.trim(),
  );
  const signs =
    `${problem}\n${solution}`.match(/`[^`\n]*`|(?<=^|\s)-+\w+|[<>=+*/%&|^~$@#]|!(?=\S)/g) ?? [];
  return digest([...words, ...signs].join('\n'));
}

const LESSON_KEYS = fromText<string[]>(
  { name: 'lessons', fanOut: 1 },
  (text) => [lessonKey(sectionText(text, 'Problem'), sectionText(text, 'Solution'))],
  () => [],
);

export async function planLesson(
  context: StepContext,
  request: LessonRequest,
): Promise<Step<{ duplicate: boolean; similar: Named[] }>> {
  const { view } = context;
  const { problem, solution, tag } = request;
  requireText({ problem, solution });
  const lessons = (await view.names()).ofType('lesson');
  const same = (await wordsOfSome(view, LESSON_KEYS, lessons)).holding(
    lessonKey(contained(problem), contained(solution)),
  );
  const known = (await view.pages(same)).find(({ retired }) => !retired);
  if (known) {
    const extra = { duplicate: true, similar: [] };
    return {
      operation: 'lesson',
      title: known.title,
      path: known.path,
      extra,
      apply: () => Promise.resolve(),
    };
  }
  const similar =
    lessons.length > 0
      ? await alike(context, `${problem}\n${solution}`, (path) => lessons.includes(path))
      : [];
  const body = sectioned({
    Context: contained(request.context ?? ''),
    Problem: contained(problem),
    Solution: contained(solution),
  });
  const title = request.title ?? shorten(oneLine(problem), 80);
  const step = await planNew(
    context,
    { type: 'lesson', title, body, tag, set: await relatedTo(context, similar) },
    NOTES,
  );
  return { ...step, operation: 'lesson', extra: { duplicate: false, similar: similar.map(named) } };
}

export interface LearnRequest {
  title: string;
  kind?: string;
  body?: string;
  tag?: string[];
  force?: boolean;
}

export async function planLearn(
  context: StepContext,
  request: LearnRequest,
): Promise<Step<{ similar: Named[] }>> {
  const { kind = 'learning', force } = request;
  const text = `${request.title}\n${request.body ?? ''}`;
  const similar = await alike(
    context,
    text,
    (path) => inWikiOrMemory(path) && !path.startsWith(TASKS) && !path.startsWith('memory/agents/'),
  );
  const covering = similar.filter(
    ({ title, coverage }) =>
      nameKey(title) === nameKey(request.title) ||
      (coverage >= COVERED && queryTerms(text).length > 2),
  );
  // A correction always repeats the words of what it corrects.
  if (covering.length > 0 && !force && kind !== 'correction') {
    throw new VaultError(
      'exists',
      `${covering.map(({ path }) => path).join(' and ')} may cover this already, so nothing was filed. Add to that with \`edit\`, or file this anyway with --force.`,
      { similar: covering.map(named) },
    );
  }
  const title = shorten(oneLine(request.title), 120);
  const body = [title === oneLine(request.title) ? '' : request.title, request.body ?? '']
    .join('\n\n')
    .trim();
  const own = context.view.policy.taxonomy.spelling(`type/${kind}`) ?? [];
  const note = {
    type: 'note',
    title,
    body: body || undefined,
    tag: [own, request.tag ?? []].flat(),
    set: { kind, status: 'active', ...(await relatedTo(context, similar)) },
  };
  return {
    ...(await planNew(context, note, NOTES)),
    operation: 'learn',
    extra: { similar: similar.map(named) },
  };
}

async function alike(
  { workspace, view }: StepContext,
  text: string,
  among: (path: string) => boolean,
): Promise<(Named & { coverage: number })[]> {
  const found = await similarPages(workspace, view, { text, among, limit: 10 });
  const titled = await Promise.all(
    found.map(async (one) => ({ ...one, title: (await view.page(one.path)).title })),
  );
  const opening = nameKey(text.split('\n')[0] ?? '');
  return titled
    .filter(({ title, coverage }) => coverage >= ALIKE || nameKey(title) === opening)
    .slice(0, 5);
}

function named({ path, title }: Named): Named {
  return { path, title };
}

async function relatedTo(
  { view }: StepContext,
  similar: readonly Named[],
): Promise<Record<string, string[]>> {
  const pages = await nameableIn(view, NOTES.folder, similar);
  return filled({ related: pages.map(({ path }) => linkTo(path)) });
}
