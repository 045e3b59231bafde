import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { timeOf } from '../../markdown/dates.js';
import { VaultError } from '../../errors.js';
import { listCommits, type Commit } from '../../git/history.js';
import { isInside, Repository } from '../../git/repository.js';
import { containedLine } from '../../markdown/contained.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { codeBlock } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { shorten } from '../../markdown/words.js';
import type { StepContext } from '../../store/steps.js';
import { pathFrom } from '../../vault/disk.js';
import type { Task } from '../../vault/tasks.js';

const MOST_COLLECTED = 20;
/** More would soon make the page too long to commit. */
const MOST_LINES = 100;

export interface EvidenceRequest {
  evidence?: string[];
  commits?: string[];
  file?: string[];
  collect?: boolean;
}

/** As lines of Markdown. Commits and files are those of the repository that the caller stands in. */
export async function evidenceFor(
  context: StepContext,
  task: Task,
  request: EvidenceRequest,
): Promise<string[]> {
  const { evidence = [], commits = [], file = [], collect } = request;
  const notes = evidence.map(noteOf).filter(Boolean);
  if (commits.length + file.length === 0 && !collect) return notes;
  const repository =
    (await Repository.around(context.origin.cwd)) ?? context.workspace.requireRepository();
  const named = await Promise.all(commits.map((revision) => commitNamed(repository, revision)));
  const all = [...named, ...(collect ? await commitsSince(repository, task, context.actor) : [])];
  const lines = all.map(
    ({ id, subject }) => `Commit \`${id.slice(0, 12)}\`: ${literal(shorten(subject, 120))}`,
  );
  return [
    ...notes,
    ...new Set(lines),
    ...file.map((typed) => `File: ${fileNamed(context, repository, typed)}`),
  ];
}

/** Several lines are most likely a program's output, and are kept as they are. */
function noteOf(text: string): string {
  const lines = splitLines(text.trim());
  if (lines.length < 2) return containedLine(text);
  const cut =
    lines.length > MOST_LINES ? `The last ${MOST_LINES} of ${lines.length} lines:` : 'Output:';
  return `${cut}\n${codeBlock(lines.slice(-MOST_LINES).join('\n'))}`.replaceAll('\n', '\n  ');
}

async function commitNamed(repository: Repository, revision: string): Promise<Commit> {
  const id = await repository.commitId(revision);
  const [commit] = id ? await listCommits(repository, ['-1', id, '--']) : [];
  if (commit) return commit;
  throw new VaultError(
    'not_found',
    `There is no commit "${revision}" in ${repository.location.top}.`,
  );
}

/** Since the task was started, or else made. The tool's bookkeeping is no evidence, nor is what it did for others. */
async function commitsSince(
  repository: Repository,
  { record }: Task,
  actor: string,
): Promise<Commit[]> {
  const since =
    timeOf(record.started) ||
    timeOf(record.added) ||
    timeOf(record.created) ||
    Date.now() - 86_400_000;
  if ((await repository.head()) === undefined) return [];
  const commits = await listCommits(repository, [
    '-500',
    '--no-merges',
    `--since=${new Date(since).toISOString()}`,
    'HEAD',
    '--',
  ]);
  const isBookkeeping = ({ subject, trailers }: Commit): boolean =>
    trailers.some(([name, value]) => name === 'actor' && value !== actor) ||
    /^\[(task|init|checkpoint|skill|status|memory-refresh|sync)\] /.test(subject);
  return commits
    .filter((commit) => !isBookkeeping(commit))
    .slice(0, MOST_COLLECTED)
    .reverse();
}

function fileNamed({ view, origin }: StepContext, { location }: Repository, typed: string): string {
  const file = [
    resolve(origin.cwd, typed),
    join(location.top, typed),
    join(origin.root, typed),
  ].find(
    (one) =>
      (!origin.confined || isInside(location.top, one) || isInside(origin.root, one)) &&
      existsSync(one),
  );
  if (file === undefined) throw new VaultError('not_found', `There is no file ${typed}.`);
  const from = (folder: string): string => pathFrom(folder, file);
  if (view.files.has(from(origin.root))) return linkTo(from(origin.root));
  return literal(isInside(location.top, file) ? from(location.top) : typed);
}
