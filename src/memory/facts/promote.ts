import { VaultError } from '../../errors.js';
import { linkTo } from '../../markdown/escape.js';
import { setProperties, setStatus } from '../../store/pages/properties.js';
import { planNew } from '../../store/pages/create.js';
import { relate } from '../../store/pages/relations.js';
import { targetFile } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import { factAt } from '../../vault/fact-table.js';
import { describeFact } from './recall.js';

export interface PromoteFactRequest {
  id: string;
  title: string;
  type?: string;
  tag?: string[];
}

/** The page has no lifetime and no roles. The fact is archived. */
export async function planFactPromotion(
  context: StepContext,
  request: PromoteFactRequest,
): Promise<Step<{ from: string }>> {
  const { view, workspace } = context;
  const from = await targetFile(context, { ref: request.id });
  const fact = await factAt(view, from);
  if (!fact)
    throw new VaultError(
      'invalid_input',
      `${from} is not a fact. \`recall\` gives the ids of facts.`,
    );
  if (fact.retired)
    throw new VaultError(
      'invalid_input',
      `${from} is archived, and may have been promoted already.`,
    );
  const { text, tags } = await describeFact(view, fact);
  const step = await planNew(context, {
    type: request.type ?? 'concept',
    title: request.title,
    body: text,
    tag: [...tags, ...(request.tag ?? [])],
  });
  if (fact.roles.length > 0)
    workspace.notify(`The fact was only for ${fact.roles.join(', ')}. The page is for everybody.`);
  const apply: Step['apply'] = async (draft) => {
    await setStatus(draft, from, 'archived');
    await setProperties(draft, from, { archived_at: draft.time });
    await step.apply(draft);
    await relate(draft, from, 'superseded_by', step.path);
  };
  return {
    ...step,
    operation: 'promote',
    details: [`From: ${linkTo(from)}`],
    extra: { from },
    apply,
  };
}
