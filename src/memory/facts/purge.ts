// Taking a forgotten page out of this clone's history.
import { VaultError } from '../../errors.js';
import { blobsInHistory, MESSAGE, objectsHolding } from '../../git/objects.js';
import type { Repository } from '../../git/repository.js';
import { requireRewritable, rewriteHistory } from '../../git/rewrite.js';
import { decode } from '../../markdown/encoding.js';
import { literal } from '../../markdown/escape.js';
import { frontmatterOf } from '../../markdown/page.js';
import { splitLines, toLineFeeds } from '../../markdown/position.js';
import { ERASED } from '../../store/chain.js';
import { exclusively } from '../../store/exclusive.js';
import type { WriteOptions } from '../../store/proposal.js';
import { differences } from '../../vault/difference.js';
import { idOf, isFact, isLog } from '../../vault/layout.js';
import { commitSnapshot } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';

/** A shorter line could stand anywhere by chance. */
const SHORTEST_PHRASE = 12;

export interface Purge {
  /** No object in this clone holds the text. */
  verified: boolean;
  /** The present files that repeat it, and the objects that still hold it. */
  copies: string[];
  objects: string[];
  /** What must be done elsewhere. */
  steps: string[];
}

export async function requirePurgeable(
  repository: Repository,
  { commit }: WriteOptions,
): Promise<void> {
  if (commit === false)
    throw new VaultError('invalid_input', '--purge cannot go with --no-commit.');
  await requireRewritable(repository);
}

/** The lines by which a page's text is known wherever it stands. */
export async function phrasesOf(text: string): Promise<string[]> {
  const { bodyLine, properties } = await frontmatterOf(text);
  const summary = properties.find(({ name }) => name === 'summary')?.scalars[0]?.text ?? '';
  const lines = [summary, ...splitLines(text).slice(bodyLine - 1)].map((line) => line.trim());
  const whole = lines.filter(Boolean);
  if (whole.length === 1 && whole.join().length >= SHORTEST_PHRASE / 2) return whole;
  return lines.filter(
    (line) =>
      line.length * (/[\u3040-\u9fff]/.test(line) ? 2 : 1) >= SHORTEST_PHRASE &&
      /\p{L}/u.test(line) &&
      !/^#+ |^([-*] )?!?\[\[[^\]]*\]\]$/.test(line),
  );
}

/** As a log or a journal would hold it, too. */
function spellingsOf(phrase: string): string[] {
  const bare = phrase.replace(/[.。!?]$/, '');
  return [...new Set([bare, literal(bare), JSON.stringify(bare).slice(1, -1)])];
}

/** With the names that it had before. */
async function namesOf(
  workspace: Workspace,
  path: string,
  versions: readonly { path: string; commit: string }[],
): Promise<Set<string>> {
  const repository = workspace.requireRepository();
  const { policy } = await workspace.wholeView();
  const viewAt = async (revision: string): Promise<View> =>
    workspace.wholeView(
      await commitSnapshot(repository, await repository.commitId(revision)),
      policy,
    );
  const names = new Set([path]);
  const present = await viewAt('HEAD');
  for (const name of names) {
    const first = versions.find((one) => one.path === name)?.commit;
    const changes = first ? await differences(await viewAt(`${first}^`), await viewAt(first)) : [];
    for (const one of changes)
      if (one.kind === 'renamed' && one.path === name && !present.files.has(one.from))
        names.add(one.from);
  }
  return names;
}

export function purge(
  workspace: Workspace,
  path: string,
  known: readonly string[],
): Promise<Purge> {
  const repository = workspace.requireRepository();
  return exclusively(workspace, async () => {
    const versions = await blobsInHistory(repository);
    const names = await namesOf(workspace, path, versions);
    const own = versions.filter((one) => names.has(one.path));
    const all = new Set(known);
    for (const { id } of own)
      for (const phrase of await phrasesOf(
        toLineFeeds(decode(await repository.blobs.read(id)).text),
      ))
        all.add(phrase);
    if (all.size === 0 && own.length > 0)
      workspace.notify(
        'The text is too short to look for. Its page is gone from history, but a copy elsewhere would not be noticed.',
      );
    const bytesOf = (phrases: Iterable<string>): Buffer[] =>
      [...phrases].flatMap(spellingsOf).map((one) => Buffer.from(one));
    const holding = new Set(await objectsHolding(repository, bytesOf(all)));

    // What other files say today is theirs, and stays. A fact's text there is a copy, and is named.
    const { files, snapshot } = await workspace.wholeView();
    const [phrases, copies] = [new Set(all), [] as string[]];
    for (const other of files.where((one, { id }) => holding.has(id) && !isLog(one))) {
      const bytes = await snapshot.read(other);
      const shared = [...all].filter((phrase) =>
        bytesOf([phrase]).some((one) => bytes.includes(one)),
      );
      for (const phrase of shared) phrases.delete(phrase);
      if (isFact(path) || shared.length * 2 > all.size) copies.push(other);
    }
    const texts = [...phrases].flatMap(spellingsOf).sort((a, b) => b.length - a.length);
    const others = versions.filter(
      (one) => !names.has(one.path) && holding.has(one.path === MESSAGE ? one.commit : one.id),
    );
    await rewriteHistory(repository, {
      commits: [...own, ...others].map(({ commit }) => commit),
      paths: [...names],
      blobs: others.map(({ id }) => id),
      texts,
      replacement: ERASED,
    });

    const objects = await objectsHolding(repository, bytesOf(phrases));
    for (const { id } of own)
      if ((await repository.ask(['cat-file', '-t', id])) && !objects.includes(id)) objects.push(id);
    return {
      verified: objects.length + copies.length === 0,
      copies,
      objects,
      steps: await nextSteps(repository, path, copies),
    };
  });
}

async function nextSteps(
  repository: Repository,
  path: string,
  copies: readonly string[],
): Promise<string[]> {
  const remotes = splitLines(await repository.run(['remote']));
  return [
    ...copies.map(
      (copy) =>
        `${copy} repeats the text. Forget it or edit it, and run \`forget ${idOf(path)} --purge\` again.`,
    ),
    ...remotes.map(
      (remote) =>
        `The remote "${remote}" still holds it. Without fetching first, run \`git push --force --all ${remote}\` and \`git push --force --tags ${remote}\`. Have its host drop the old commits, pull requests and forks.`,
    ),
    'Every other clone, and every backup, still holds it. Delete each clone and clone again: a merge from an old one brings the text back.',
    ...(isFact(path)
      ? []
      : ["The page's title and file name stay in the log and in commit messages."]),
  ];
}
