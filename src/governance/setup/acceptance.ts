// Putting the conventions that adoption offered into force, some time after it.
import { baselineText } from '../../rules/baseline.js';
import { findingKey, type Found } from '../../rules/finding.js';
import { Draft } from '../../store/draft.js';
import type { Plan, Planning } from '../../store/transaction.js';
import { BASELINE, CONFIG } from '../../vault/layout.js';
import { lintView } from '../lint/work-tree.js';
import { acceptConventions } from './conventions.js';

/** What they bring to light goes into the baseline, as it would have at adoption. What has failed since still does. */
export async function planAcceptance({
  work,
  committed,
  day,
}: Planning): Promise<Plan<{ baselined: number }>> {
  const config = await work.text(CONFIG);
  if (acceptConventions(config) === config) return { result: { baselined: 0 } };
  const trial = new Draft(work, day, committed, false);
  await trial.edit(CONFIG, acceptConventions);
  await trial.reloadPolicy();
  const keyOf = (finding: Found): string => `${finding.path}\0${findingKey(finding)}`;
  const failing = new Set((await lintView(work, undefined, { day })).findings.map(keyOf));
  const { findings } = await lintView(trial.view, undefined, { day, baseline: false });
  const accepted = findings.filter((finding) => !failing.has(keyOf(finding)));
  const text = await baselineText(trial.view, accepted);
  return {
    result: { baselined: accepted.length },
    proposal: {
      operation: 'init',
      description: 'Accept the conventions of the notes',
      overrides: ['protected'],
      async apply(draft) {
        await draft.edit(CONFIG, acceptConventions);
        if (accepted.length > 0 || draft.has(BASELINE)) draft.put(BASELINE, text);
      },
    },
  };
}
