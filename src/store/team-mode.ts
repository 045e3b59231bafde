// In team mode, what an agent writes is a draft, and only an owner makes a draft active.
import { VaultError } from '../errors.js';
import { fold } from '../markdown/words.js';
import { rightsOf, type Member } from '../vault/access/rights.js';
import { differences } from '../vault/difference.js';
import { inWikiOrMemory, isFact, isGeneratedReport } from '../vault/layout.js';
import type { Page } from '../vault/page.js';
import type { Draft } from './draft.js';
import { setStatus, unsetProperties } from './pages/properties.js';

/** These have statuses of their own, or are an agent's own record. */
const WORKING = /^(task|epic|handoff)$/;

const isDraft = ({ status }: Page): boolean => status === 'draft' || status === 'review';

/** It may run twice on one draft. */
export async function applyTeamMode(draft: Draft, member: Member | undefined): Promise<void> {
  if (!member || !draft.policy.config.access.teamMode) return;
  const { base, view } = draft;
  const { admin, names } = await rightsOf(draft.policy, member);
  for (const { kind, path, from } of await differences(base, view)) {
    if (
      kind === 'deleted' ||
      !view.isPage(path) ||
      !inWikiOrMemory(path) ||
      isFact(path) ||
      isGeneratedReport(path) ||
      draft.isOnlyRelinked(path)
    )
      continue;
    const [before, after] = [
      kind === 'added' ? undefined : await base.page(from),
      await view.page(path),
    ];
    if (
      (before ?? after).structural ||
      (WORKING.test(after.type ?? '') &&
        WORKING.test((before ?? after).type ?? '') &&
        !after.article)
    )
      continue;
    const owners = before?.list('owner') ?? [];
    const isOwner =
      !member.agent &&
      (admin ||
        owners.length === 0 ||
        owners.some((owner) => [fold(member.name), ...names].includes(fold(owner))));
    const decides =
      before &&
      ((after.status !== before.status && !isDraft(after)) ||
        after.list('owner').join() !== owners.join());
    if (decides && !isOwner)
      throw new VaultError(
        'forbidden',
        `In team mode, only ${owners.length > 0 ? `its owner, ${owners.join(' or ')},` : 'a person'} may approve, retire or hand over ${from}. Nothing was changed.`,
      );
    if (!member.agent) continue;
    if (!isDraft(after)) await setStatus(draft, path, 'draft');
    if (after.property('reviewed_by')) await unsetProperties(draft, path, ['reviewed_by']);
  }
}
