// Facts as JSON, to carry them to another vault.
import { mapInBatches } from '../../collections.js';
import { toVaultError, VaultError } from '../../errors.js';
import { timeOf } from '../../markdown/dates.js';
import { oneLine, plural } from '../../markdown/words.js';
import { signature } from '../../store/log.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import type { Step } from '../../store/steps.js';
import { transact } from '../../store/transaction.js';
import { factKey, factsIn } from '../../vault/fact-table.js';
import { idOf } from '../../vault/layout.js';
import { forgottenPaths } from '../../vault/receipts.js';
import { validatorFor } from '../../vault/schema.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { describeFact, type Described } from './recall.js';
import { newFact, sameness, storedText } from './remember.js';

const FORMAT = 'vault-tools-facts';
const MOST_FACTS = 10_000;

export interface FactBundle {
  format: string;
  version: number;
  facts: Omit<Described, 'path'>[];
}

export async function exportFacts(view: View): Promise<FactBundle> {
  const active = (await factsIn(view)).filter(({ retired }) => !retired);
  const facts = await mapInBatches(active, async (fact) => ({
    ...(await describeFact(view, fact)),
    path: undefined,
  }));
  return { format: FORMAT, version: 1, facts };
}

type Given = Partial<Described> & { text: string; writer?: string };

const WORDS = { type: 'array', items: { type: 'string' } };
const TIME = { type: ['string', 'null'] };
const FACT = {
  type: 'object',
  required: ['text'],
  properties: {
    text: { type: 'string' },
    actor: { type: 'string' },
    writer: { type: 'string' },
    time: TIME,
    expires: TIME,
    importance: { type: 'number', minimum: 0, maximum: 1 },
    pinned: { type: 'boolean' },
    roles: WORDS,
    tags: WORDS,
  },
};

function factsOf(bundle: object): Given[] {
  const { version = 1, facts } = (
    Array.isArray(bundle) ? { facts: bundle } : bundle
  ) as Partial<FactBundle>;
  if (version > 1)
    throw new VaultError('unsupported', 'These facts are from a newer vault-tools. Upgrade it.');
  if (!Array.isArray(facts))
    throw new VaultError(
      'invalid_input',
      'This has no list of `facts`. Give what `fact export` printed.',
    );
  if (facts.length > MOST_FACTS)
    throw new VaultError('too_large', `At most ${MOST_FACTS} facts are imported at once.`);
  const [fault] = validatorFor({ type: 'array', items: FACT })(facts);
  if (!fault) return facts;
  const [at, ...keys] = fault.path;
  throw new VaultError(
    'invalid_input',
    `Fact ${Number(at) + 1}${keys.length > 0 ? `: \`${keys.join('.')}\`` : ''} ${fault.complaint}`,
  );
}

function timeIn(given: Given, name: 'time' | 'expires'): number | undefined {
  const typed = given[name];
  if (typed === undefined || typed === null)
    return name === 'expires' && typed === null ? Infinity : undefined;
  if (!Number.isNaN(timeOf(typed))) return timeOf(typed);
  throw new VaultError(
    'invalid_input',
    `\`${name}\` is not a time. Write it as 2026-03-01T09:30:00Z.`,
  );
}

export interface ImportedFact {
  /** In this vault. Null for one that has expired, or was forgotten here. */
  id: string | null;
  action: 'added' | 'duplicate' | 'expired' | 'forgotten';
}

export function importFacts(
  workspace: Workspace,
  request: WriteOptions & { bundle: object },
): Promise<Written & { results: ImportedFact[] }> {
  const given = factsOf(request.bundle);
  return transact(workspace, request, async ({ work, actor, day }) => {
    const known = new Map(
      (await factsIn(work)).map(({ key, roles, path }) => [sameness(key, roles), path]),
    );
    const forgotten = new Set(Array.from(await forgottenPaths(work.whole), idOf));
    const steps: Step[] = [];
    const take = (one: Given): ImportedFact => {
      const same = sameness(factKey(storedText(work.policy, one.text).text), one.roles);
      const past = {
        actor: oneLine(one.actor ?? one.writer ?? '') || undefined,
        time: timeIn(one, 'time'),
        expires: timeIn(one, 'expires'),
      };
      const step = newFact(
        { view: work, workspace, actor, day },
        { ...one, role: one.roles, pin: one.pinned, tag: one.tags },
        past,
      );
      if (forgotten.has(one.id ?? '')) return { id: null, action: 'forgotten' };
      const twin = known.get(same);
      if (twin) return { id: idOf(twin), action: 'duplicate' };
      if (Date.parse(step.extra?.expires ?? '') <= Date.now())
        return { id: null, action: 'expired' };
      known.set(same, step.path);
      steps.push(step);
      return { id: idOf(step.path), action: 'added' };
    };
    const results = given.map((one, at) => {
      try {
        return take(one);
      } catch (error) {
        const { code, message } = toVaultError(error);
        throw new VaultError(code, `Fact ${at + 1}: ${message} Nothing was imported.`);
      }
    });
    const title = `Import ${plural(steps.length, 'fact')}`;
    const proposal: Proposal = {
      operation: 'remember',
      description: title,
      log: { operation: 'remember', title, by: signature(actor) },
      async apply(draft) {
        for (const step of steps) await step.apply(draft);
      },
    };
    return { result: { results }, proposal: steps.length > 0 ? proposal : undefined };
  });
}
