import { VaultError } from '../../errors.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { oneLine } from '../../markdown/words.js';
import type { Draft } from '../../store/draft.js';
import { addToList, setProperties, setStatus } from '../../store/pages/properties.js';
import { contentPage, targetFile, type Target } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import { relate } from '../../store/pages/relations.js';

export async function planArchive(
  context: StepContext,
  request: Target & { supersededBy?: string },
): Promise<Step> {
  const { path, title } = await contentPage(context, request);
  const successor =
    request.supersededBy === undefined
      ? undefined
      : await targetFile(context, { ref: request.supersededBy });
  if (successor === path) throw new VaultError('invalid_input', 'A page cannot supersede itself.');
  const apply = async (draft: Draft): Promise<void> => {
    await setStatus(draft, path, 'archived');
    if (successor !== undefined) await relate(draft, path, 'superseded_by', successor);
  };
  return {
    operation: 'archive',
    title,
    path,
    details: successor === undefined ? [] : [`Superseded by: ${linkTo(successor)}`],
    apply,
  };
}

export async function planApproval(
  context: StepContext,
  request: Target & { by?: string },
): Promise<Step> {
  const { path, title, status } = await contentPage(context, request);
  if (status !== 'draft' && status !== 'review') {
    throw new VaultError(
      'invalid_input',
      `${path} is ${status ?? 'without a status'}. Only a draft, or a page in review, is promoted.`,
    );
  }
  const reviewer = oneLine(request.by ?? '') || context.actor;
  const apply = async (draft: Draft): Promise<void> => {
    await setStatus(draft, path, 'active');
    if ((await draft.page(path)).text('reviewed_by') === undefined)
      await setProperties(draft, path, { reviewed_by: reviewer });
    else await addToList(draft, path, 'reviewed_by', [reviewer]);
  };
  return {
    operation: 'review',
    title,
    path,
    details: [`Reviewed by: ${literal(reviewer)}`],
    apply,
  };
}
