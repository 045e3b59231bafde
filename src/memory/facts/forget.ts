// The recorded exception to HR-014.
import { VaultError } from '../../errors.js';
import { literal } from '../../markdown/escape.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { OVERRIDES, overridesInEnvironment } from '../../rules/overrides.js';
import { signature } from '../../store/log.js';
import { contentPage } from '../../store/pages/target.js';
import { repeatsAny } from '../../store/phrases.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import { scrubReads } from '../../store/reads.js';
import { transact, type Planning } from '../../store/transaction.js';
import { factAt, isMaintainer, isSameActor } from '../../vault/fact-table.js';
import { idOf, inWikiOrMemory } from '../../vault/layout.js';
import { PURGED_TRAILER, receiptsIn, type Receipt } from '../../vault/receipts.js';
import type { Origin } from '../../vault/reference.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { requireText } from '../given.js';
import { phrasesOf, purge, requirePurgeable, type Purge } from './purge.js';
import { clearTraces, removeWithReceipts } from './removal.js';

export interface ForgetRequest extends WriteOptions {
  id: string;
  reason: string;
  purge?: boolean;
}

export interface Forgotten extends Written {
  id: string;
  path: string;
  receipt: Receipt;
  /** Whether this clone's history still holds the text. */
  inHistory: boolean;
  purge?: Purge;
}

/** A page that was forgotten earlier can still be purged. */
async function pageToForget(
  view: View,
  origin: Origin,
  request: ForgetRequest,
): Promise<{ path: string; writer?: string }> {
  try {
    const { path } = await contentPage({ view, origin }, { ref: request.id });
    if (inWikiOrMemory(path)) return { path, writer: (await factAt(view, path))?.actor };
    throw new VaultError(
      'invalid_input',
      `${path} is not in wiki/ or memory/. Delete it as any other file.`,
    );
  } catch (error) {
    const gone = error instanceof VaultError && error.code === 'not_found';
    const receipt =
      gone && (await receiptsIn(view)).findLast(({ id, path }) => [id, path].includes(request.id));
    if (!receipt) throw error;
    if (request.purge) return receipt;
    throw new VaultError(
      'not_found',
      `${receipt.id} was forgotten on ${receipt.time.slice(0, 10)}. --purge takes it out of history too.`,
    );
  }
}

/** True if it takes an override. */
function requireRight(
  { work, committed, actor }: Planning,
  { confined }: Origin,
  path: string,
  writer = '',
): boolean {
  if (isSameActor(writer, actor)) return false;
  if (work.screen?.rights?.admin) return true;
  if (
    !confined &&
    (isMaintainer(committed.policy, actor) || overridesInEnvironment().includes('delete'))
  )
    return work.files.has(path);
  throw new VaultError(
    'rule_violation',
    `HR-014: only ${writer ? `its writer, ${writer}, or ` : ''}a maintainer may forget ${idOf(path)}, and you are ${actor}. A maintainer is named in .vault/config.yaml, or runs this with ${OVERRIDES.delete}=1. Nothing was changed.`,
  );
}

export async function forget(
  workspace: Workspace,
  origin: Origin,
  request: ForgetRequest,
): Promise<Forgotten> {
  requireText({ reason: request.reason });
  if (request.purge) await requirePurgeable(workspace.requireRepository(), request);
  const reason = shorten(oneLine(request.reason), 1000);
  const { phrases, ...written } = await transact(workspace, request, async (planning) => {
    const { work, actor } = planning;
    const { path, writer } = await pageToForget(work, origin, request);
    const overriding = requireRight(planning, origin, path, writer);
    const own = work.files.has(path) ? await phrasesOf(await work.exactText(path)) : [];
    if (repeatsAny(reason, own))
      throw new VaultError(
        'invalid_input',
        'The reason repeats what is to be forgotten, and would be kept in the receipt. Give it in other words.',
      );
    const id = idOf(path);
    const receipt: Receipt = {
      time: new Date().toISOString(),
      id,
      path,
      actor,
      reason,
      writer,
      ...(request.purge && { purged: true }),
    };
    const proposal: Proposal = {
      operation: 'forget',
      description: id,
      overrides: overriding ? ['delete'] : [],
      trailers: request.purge ? [`${PURGED_TRAILER}: ${path}`] : [],
      log: {
        operation: 'forget',
        title: id,
        details: [`Reason: ${literal(reason)}`],
        by: signature(actor),
      },
      apply: (draft) => removeWithReceipts(workspace, draft, [receipt]),
    };
    if (!request.dryRun) scrubReads(workspace, own);
    return { result: { id, path, receipt, phrases: own }, proposal };
  });
  const result = { ...written, diff: undefined, inHistory: true };
  if (request.dryRun) return result;
  const purged = request.purge ? await purge(workspace, written.path, phrases) : undefined;
  await clearTraces(workspace);
  if (purged)
    return {
      ...result,
      commit: (await workspace.requireRepository().head()) ?? null,
      inHistory: !purged.verified,
      purge: purged,
    };
  workspace.notify(
    `git's history still holds the text, here and in every other clone. \`forget ${written.id} --purge\` rewrites this clone's history.`,
  );
  return result;
}
