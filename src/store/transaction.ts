// The one write path: lock, plan, check, write, commit.
import { VaultError } from '../errors.js';
import { afterCommit } from '../git/commit.js';
import { readSettings, type Settings } from '../git/settings.js';
import { localDay } from '../markdown/dates.js';
import { oneLine, shorten } from '../markdown/words.js';
import { judgeCommit } from '../rules/commits.js';
import { publicFinding } from '../rules/finding.js';
import type { Verdict } from '../rules/judge.js';
import { OVERRIDE_TRAILER, overridesInEnvironment } from '../rules/overrides.js';
import { refuseErrors } from '../rules/refusal.js';
import { ruleNamed } from '../rules/settings.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { actorName, gitUser } from '../vault/actor.js';
import type { Draft } from './draft.js';
import { exclusively, requireIdle } from './exclusive.js';
import { flushJournal } from './flush.js';
import { HeadStart } from './head-start.js';
import { addLogEntry } from './log.js';
import { NOTHING_WRITTEN, type Confirmed, type Proposal, type Written } from './proposal.js';
import { publish } from './publish.js';
import { draftAll, readVersions, type Versions } from './versions.js';

/** `work` is what the caller may see. The proposal is applied to all of it. */
export interface Planning extends Versions {
  whole: Versions;
  day: string;
  actor: string;
  committing: boolean;
}

export interface Plan<T> {
  result: T;
  /** Undefined when there is nothing to do. */
  proposal?: Proposal;
}

export type Planner<T> = (planning: Planning) => Plan<T> | Promise<Plan<T>>;

/** The planner runs under the lock, perhaps more than once. */
export async function transact<T>(
  workspace: Workspace,
  options: Confirmed,
  planner: Planner<T>,
): Promise<T & Written> {
  workspace.requireWritable();
  const repository = workspace.requireRepository();
  const settings = await readSettings(repository);
  const once = async (): Promise<T & Written> => {
    const commits = options.commit !== false && !options.dryRun;
    if (commits) await requireIdle(repository);
    const versions = await readVersions(workspace);
    const ahead = commits ? new HeadStart(workspace, versions.head) : undefined;
    try {
      return await attempt(workspace, { options, settings, versions, ahead }, planner);
    } finally {
      await ahead?.end();
    }
  };
  if (options.dryRun) return once();
  const written = await exclusively(workspace, once);
  // Outside the lock, because a post-commit hook may itself write to the vault.
  if (written.commit) await afterCommit(repository, settings, written.commit);
  return written;
}

interface Attempt {
  options: Confirmed;
  settings: Settings;
  versions: Versions;
  ahead?: HeadStart;
}

async function attempt<T>(
  workspace: Workspace,
  { options, settings, versions, ahead }: Attempt,
  planner: Planner<T>,
): Promise<T & Written> {
  const committing = options.commit !== false;
  const [day, actor] = [localDay(), actorName(options.actor, settings)];
  const shown = await workspace.screened(versions.work);
  const { result, proposal } = await planner({
    ...versions,
    work: shown,
    whole: versions,
    day,
    actor,
    committing,
  });
  if (!proposal) return { ...result, ...NOTHING_WRITTEN };

  const drafts = await draftAll(workspace, versions, proposal, { day, committing });
  if (process.env.VAULT_RUN_ID) await (await import('./runs.js')).refuseSuperseded(drafts.work);
  const rights = shown.screen?.rights;
  if (rights) {
    for (const draft of new Set(Object.values(drafts)))
      await (await import('./team-mode.js')).applyTeamMode(draft, workspace.member);
    await (await import('./permission.js')).requirePermitted(drafts.work, shown, rights);
  }
  const include = proposal.include ?? [];
  const { log } = proposal;
  if (log && drafts.committed.writes.size > 0)
    for (const draft of new Set(Object.values(drafts))) await addLogEntry(draft, log);
  if (proposal.partial && options.confirm)
    throw new VaultError(
      'conflict',
      'This builds on uncommitted work, so it cannot be pushed. Commit that first. Nothing was changed.',
    );
  if (proposal.partial) await check(workspace, versions.work, drafts.work, proposal);
  const files = [
    ...new Set([...drafts.work.writes.keys(), ...drafts.committed.writes.keys()]),
  ].sort();
  const commits = committing && drafts.committed.writes.size + include.length > 0;
  const journal =
    commits && !options.dryRun
      ? await flushJournal(workspace, drafts, gitUser(settings))
      : undefined;
  ahead?.storeLongLog(drafts);
  const before = committing ? versions.committed : versions.work;
  const verdict = await check(workspace, before, drafts.committed, proposal);
  workspace.redactions.push(...drafts.work.redactions);
  const written = { ...result, commit: null, files, findings: verdict.findings.map(publicFinding) };
  if (options.dryRun)
    return {
      ...written,
      diff: await (await import('./preview.js')).draftDiff(drafts.work, shown.screen),
    };
  if (files.length + drafts.staged.writes.size === 0 && !commits) return written;

  await keepOverwritten(workspace, versions, proposal);
  const reason = oneLine(options.reason ?? '');
  const trailers = [
    `Actor: ${actor}`,
    reason && `Reason: ${shorten(reason, 1000)}`,
    ...(proposal.trailers ?? []),
    workspace.correlation && `Correlation: ${workspace.correlation}`,
    journal?.trailer,
  ];
  const subject = shorten(oneLine(`[${proposal.operation}] ${proposal.description}`), 120);
  const commit = committing
    ? { message: commitMessage(subject, trailers, verdict), settings }
    : undefined;
  return {
    ...written,
    commit: await publish(workspace, {
      versions,
      drafts,
      subject,
      include,
      reads: journal?.names ?? [],
      ahead,
      commit,
      confirm: options.confirm,
    }),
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
  if (workspace.member) {
    const { shownFindings } = await import('./permission.js');
    verdict.findings = await shownFindings(
      verdict.findings,
      draft,
      await workspace.screened(draft.view),
    );
  }
  const ownWays =
    draft.policy.baseline.length > 0 && verdict.findings.some(({ rule }) => rule === 'HR-009');
  const hint = ownWays
    ? " If these are the vault's own tags, `vault-tools init --adopt --accept` approves them."
    : '';
  refuseErrors(verdict.findings, 'The change', `Nothing was changed.${hint}`);
  return verdict;
}

/** Text that was never committed could not be had back once it is overwritten. */
async function keepOverwritten(
  workspace: Workspace,
  { work, staged }: Versions,
  { overwritten = [] }: Proposal,
): Promise<void> {
  const repository = workspace.requireRepository();
  for (const path of overwritten.filter(
    (one) => work.files.has(one) && work.files.get(one)?.id !== staged.files.get(one)?.id,
  )) {
    const id = await repository.run(['hash-object', '-w', '--stdin'], {
      input: await work.snapshot.read(path),
    });
    workspace.notify(
      `${path} had uncommitted edits. \`git show ${id.slice(0, 12)}\` prints it as it was.`,
    );
  }
}

function commitMessage(
  subject: string,
  trailers: readonly (string | undefined)[],
  { overridden }: Verdict,
): string {
  const used = new Set(overridden.flatMap(({ rule }) => ruleNamed(rule)?.override ?? []));
  const all = [
    ...trailers.filter(Boolean),
    ...[...used].map((name) => `${OVERRIDE_TRAILER}: ${name}`),
  ];
  return `${subject}\n\n${all.join('\n')}\n`;
}
