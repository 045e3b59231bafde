// No secret goes into a write, and none comes out in a result or an error.
import { VaultError } from '../errors.js';
import { hazardsOf } from '../markdown/hazards/hazard.js';
import { personalIn, redacted } from '../markdown/hazards/personal.js';
import { secretsIn, withoutSecrets } from '../markdown/hazards/secrets.js';
import { FACTS, LOG } from '../vault/layout.js';
import { allowing, treatmentOf } from '../vault/safeguards.js';
import type { Workspace } from '../vault/workspace.js';

/** `find` is how a secret that is in a page already is taken out. */
const MAY_HOLD_ONE = ['find'];

function textsIn(
  value: unknown,
  skipped: readonly string[] = [],
  name = '',
  into: [string, string][] = [],
): [string, string][] {
  if (typeof value === 'string') into.push([name, value]);
  else if (typeof value === 'object' && value !== null)
    for (const [key, one] of Object.entries(value))
      if (!skipped.includes(key)) textsIn(one, skipped, Array.isArray(value) ? name : key, into);
  return into;
}

async function allowsIn(workspace: Workspace | undefined): Promise<(id: string) => boolean> {
  const view = await workspace?.view().catch(() => undefined);
  return view ? allowing(view.policy, 'secret') : () => false;
}

/** Before the rules see the change, because an input also goes into file names and the commit's message. */
export async function refuseSecrets(workspace: Workspace, input: object): Promise<void> {
  for (const [name, text] of textsIn(input, MAY_HOLD_ONE)) {
    const found = hazardsOf(text, await secretsIn(text));
    const allows = found.length > 0 ? await allowsIn(workspace) : undefined;
    const first = found.find(({ id }) => !allows?.(id));
    if (first)
      throw (await import('../rules/checks/secret.js')).secretRefusal(`\`${name}\``, first);
  }
}

/** A reason goes into the log and the commit, where it cannot be mended later. */
export async function reasonToKeep(
  workspace: Workspace,
  operation: string,
  reason: string,
): Promise<string> {
  const found = personalIn(reason);
  if (found.length === 0) return reason;
  const { policy } = await workspace.view();
  const places = [LOG, ...(/^(remember|forget|fact )/.test(operation) ? [FACTS] : [])];
  if (!places.some((path) => ['redact', 'reject'].includes(treatmentOf(policy, path))))
    return reason;
  workspace.redactions.push(...found.map(({ what }) => what));
  return redacted(reason, found);
}

export async function discreet<T>(value: T, workspace: Workspace | undefined): Promise<T> {
  const texts = [...new Set(textsIn(value).map(([, text]) => text))].filter(
    ({ length }) => length >= 12,
  );
  if ((await secretsIn(texts.join('\n\0\n'))).length === 0) return value;
  const allows = await allowsIn(workspace);
  const masked = new Map<unknown, string>();
  for (const text of texts) masked.set(text, await withoutSecrets(text, allows));
  return JSON.parse(JSON.stringify(value, (_, one: unknown) => masked.get(one) ?? one)) as T;
}

export async function discreetError(
  error: VaultError,
  workspace: Workspace | undefined,
): Promise<VaultError> {
  const said = { message: error.message, details: error.details };
  const safe = await discreet(said, workspace);
  return safe === said ? error : new VaultError(error.code, safe.message, safe.details);
}
