// The one write path: lock, plan, check, write, commit.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { VaultError } from '../errors.js';
import { afterCommit } from '../git/commit.js';
import { unfinishedCommand } from '../git/history.js';
import type { Repository } from '../git/repository.js';
import { readSettings, type Settings } from '../git/settings.js';
import { localDay } from '../markdown/dates.js';
import { oneLine, plural, shorten } from '../markdown/words.js';
import { judgeCommit } from '../rules/commits.js';
import { publicFinding } from '../rules/finding.js';
import type { Verdict } from '../rules/judge.js';
import { OVERRIDE_TRAILER, overridesInEnvironment } from '../rules/overrides.js';
import { ruleNamed } from '../rules/settings.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { actorName } from './actor.js';
import type { Draft } from './draft.js';
import { withLock } from './lock.js';
import { appendToLog } from './log.js';
import { NOTHING_WRITTEN, type Proposal, type WriteOptions, type Written } from './proposal.js';
import { Overtaken, publish } from './publish.js';
import { pendingReads, readLogPath } from './reads.js';
import { recover } from './recovery.js';
import { draftAll, readVersions, type Drafts, type Versions } from './versions.js';

const ATTEMPTS = 5;

export interface Planning extends Versions {
  day: string;
  actor: string;
}

export interface Plan<T> {
  result: T;
  /** Undefined when there is nothing to do. */
  proposal?: Proposal;
}

export type Planner<T> = (planning: Planning) => Plan<T> | Promise<Plan<T>>;

/** The planner runs under the lock, and again if somebody's hand edit or commit overtakes it. */
export async function transact<T>(
  workspace: Workspace,
  options: WriteOptions,
  planner: Planner<T>,
): Promise<T & Written> {
  const repository = workspace.requireRepository();
  const settings = await readSettings(repository);
  const once = (): Promise<T & Written> => attempt(workspace, options, settings, planner);
  if (options.dryRun) return once();
  const written = await withLock(workspace.stateFolder, async () => {
    workspace.notify(await recover(workspace));
    for (let tries = 1; ; tries++) {
      try {
        return await once();
      } catch (error) {
        if (!(error instanceof Overtaken) || tries === ATTEMPTS) throw error;
      }
    }
  });
  // Outside the lock, because a post-commit hook may itself write to the vault.
  if (written.commit) await afterCommit(repository, settings, written.commit);
  return written;
}

async function attempt<T>(
  workspace: Workspace,
  options: WriteOptions,
  settings: Settings,
  planner: Planner<T>,
): Promise<T & Written> {
  const repository = workspace.requireRepository();
  const committing = options.commit !== false;
  if (committing && !options.dryRun) await requireIdle(repository);
  const versions = await readVersions(workspace);
  const [day, actor] = [localDay(), actorName(options.actor, settings)];
  const { result, proposal } = await planner({ ...versions, day, actor });
  if (!proposal) return { ...result, ...NOTHING_WRITTEN };

  const drafts = await draftAll(workspace, versions, proposal, { day, committing });
  const include = proposal.include ?? [];
  const files = [
    ...new Set([...drafts.work.writes.keys(), ...drafts.committed.writes.keys()]),
  ].sort();
  const commits = committing && drafts.committed.writes.size + include.length > 0;
  const reads = commits && !options.dryRun ? await addReads(workspace, drafts) : [];
  const verdict = await check(
    workspace,
    committing ? versions.committed : versions.work,
    drafts.committed,
    proposal,
  );
  const written = { ...result, commit: null, files, findings: verdict.findings.map(publicFinding) };
  if (options.dryRun)
    return { ...written, diff: await (await import('./preview.js')).draftDiff(drafts.work) };
  if (files.length + drafts.staged.writes.size === 0 && !commits) return written;

  const subject = shorten(oneLine(`[${proposal.operation}] ${proposal.description}`), 120);
  const commit = committing
    ? { message: commitMessage(subject, actor, verdict), settings }
    : undefined;
  return {
    ...written,
    commit: await publish(workspace, { versions, drafts, subject, include, reads, commit }),
  };
}

async function check(
  workspace: Workspace,
  before: View,
  draft: Draft,
  proposal: Proposal,
): Promise<Verdict> {
  const overrides = [...overridesInEnvironment(), ...(proposal.overrides ?? [])];
  const candidate = { after: draft.view.snapshot, day: draft.day, overrides };
  const verdict = await judgeCommit(workspace, { ...candidate, parents: [before.snapshot] });
  const errors = verdict.findings.filter(({ severity }) => severity === 'error').map(publicFinding);
  if (errors.length === 0) return verdict;
  const lines = errors
    .slice(0, 10)
    .map(({ path, line, rule, message }) => `${path}:${line} ${rule}: ${message}`);
  const message = `The change would bring ${plural(errors.length, 'error')}, so nothing was changed.\n${lines.join('\n')}`;
  throw new VaultError('rule_violation', message, { findings: errors });
}

/** Questions ride along with the next commit, so that asking never dirties the work tree. */
async function addReads(workspace: Workspace, drafts: Drafts): Promise<string[]> {
  const reads = pendingReads(workspace);
  if (reads.length === 0) return [];
  const path = readLogPath(workspace, drafts.work.day);
  for (const draft of new Set(Object.values(drafts)))
    await appendToLog(
      draft,
      path,
      reads.map(({ line }) => line),
    );
  return reads.map(({ name }) => name);
}

function commitMessage(subject: string, actor: string, { overridden }: Verdict): string {
  const used = new Set(overridden.flatMap(({ rule }) => ruleNamed(rule)?.override ?? []));
  const trailers = [`Actor: ${actor}`, ...[...used].map((name) => `${OVERRIDE_TRAILER}: ${name}`)];
  return `${subject}\n\n${trailers.join('\n')}\n`;
}

async function requireIdle(repository: Repository): Promise<void> {
  const command = unfinishedCommand(repository);
  if (command) {
    const message = `A git ${command} is in progress. Finish it or run \`git ${command} --abort\`, or pass --no-commit. Nothing was changed.`;
    throw new VaultError('busy', message);
  }
  const lock = `${repository.location.indexFile}.lock`;
  for (let waited = 0; existsSync(lock); waited += 50) {
    if (waited >= 2000) {
      throw new VaultError(
        'busy',
        `Another git command holds ${lock}. Wait for it, or delete that file if none is running. Nothing was changed.`,
      );
    }
    await sleep(50);
  }
}
