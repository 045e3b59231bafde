import { VaultError } from '../../errors.js';
import { literal } from '../../markdown/escape.js';
import { oneLine } from '../../markdown/words.js';
import { OVERRIDES, overridesInEnvironment } from '../../rules/overrides.js';
import type { Draft } from '../../store/draft.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { ALLOWED } from '../../vault/layout.js';
import type { Workspace } from '../../vault/workspace.js';

const OPENING =
  '# False alarms\n\nEach line lets one finding of `secret`, `personal-data` or `injection` pass. Remove it to take that back.\n\n';

/** The list is in .vault/, so only a person's override can commit it. */
export function allow(
  workspace: Workspace,
  request: WriteOptions & { id: string; reason: string },
): Promise<Written & { id: string }> {
  const id = request.id.toLowerCase();
  if (!/^[\da-f]{12}$/.test(id))
    throw new VaultError(
      'invalid_input',
      'Give the id that the finding names: 12 letters and digits, and not the text itself.',
    );
  if (!/[^\s—–:-]/.test(oneLine(request.reason)))
    throw new VaultError('invalid_input', 'Say why it is a false alarm, with --reason.');
  if (!request.dryRun && !overridesInEnvironment().includes('protected'))
    throw new VaultError(
      'rule_violation',
      `HR-011: only a person may allow this, by running the command with ${OVERRIDES.protected}=1. Nothing was changed.`,
    );
  return transact(workspace, request, ({ actor, day }) => {
    const apply = async (draft: Draft): Promise<void> => {
      if (draft.policy.allowed.includes(id)) return;
      if (!draft.has(ALLOWED)) draft.put(ALLOWED, OPENING);
      await draft.edit(
        ALLOWED,
        (text) =>
          `${text.replace(/([^\n])$/, '$1\n')}- \`${id}\` — ${literal(request.reason)} (${literal(actor)}, ${day})\n`,
      );
    };
    return {
      result: { id },
      proposal: { operation: 'allow', description: `False alarm ${id}`, apply },
    };
  });
}
