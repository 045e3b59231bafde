import { hazardsOf, type Hazard, type Stretch } from '../../markdown/hazards/hazard.js';
import { personalIn, placeholderFor } from '../../markdown/hazards/personal.js';
import { LineTable } from '../../markdown/position.js';
import { replace, type Splice } from '../../markdown/splice.js';
import { fromText } from '../../vault/derived.js';
import { isPacked, inRaw, isLog, isMedia } from '../../vault/layout.js';
import { treatmentOf } from '../../vault/safeguards.js';
import { isRegular } from '../../vault/snapshot.js';
import { sourceText } from '../../vault/source-text.js';
import type { View } from '../../vault/view.js';
import { howToAllow } from '../overrides.js';
import { defineRule } from '../rule.js';

const FACT = 'memory/facts/a.md';
const NAMES: Record<string, string> = {
  email: 'an email address',
  phone: 'a phone number',
  card: 'a card number',
  iban: 'an IBAN',
  ssn: 'a social security number',
};

type Personal = Hazard & { splice?: Splice };

const PERSONAL = fromText<Personal[]>(
  { name: 'personal', fanOut: 2 },
  (text) => {
    const [found, table] = [personalIn(text), new LineTable(text)];
    return hazardsOf(text, found).map((hazard, at) => {
      const one = found[at] as Stretch;
      const splice = replace(table.span(one.start, one.end), placeholderFor(text, one));
      return { ...hazard, splice };
    });
  },
  () => [],
);

export async function personalDataIn(vault: View, path: string): Promise<Personal[]> {
  if (!isRegular(vault.files.get(path)) || isMedia(path)) return [];
  const text = isPacked(path) ? (await sourceText(vault, path)).text : undefined;
  const found =
    text === undefined ? await vault.derive(path, PERSONAL) : hazardsOf(text, personalIn(text));
  return found.filter(({ id }) => !vault.policy.allowed.includes(id));
}

export function personalMessage({ what, id }: Hazard): string {
  return `There is ${NAMES[what] ?? what} here. Take it out, or put [${what.toUpperCase()}] in its place. ${howToAllow(id)}`;
}

export const personalData = defineRule({
  id: 'personal-data',
  severity: 'error',
  summary:
    'Email addresses, phone, card and social security numbers, and IBANs are only where `personal_data` allows them.',
  why: 'They are hard to take out of history. Each folder is set to allow, warn, redact or reject. memory/facts/ redacts, and the others allow.',
  async checkFile({ path, vault, report }) {
    const treatment = treatmentOf(vault.policy, path);
    // A log names who acted, and its past cannot be changed.
    if (treatment === 'allow' || isLog(path)) return;
    for (const one of await personalDataIn(vault, path)) {
      const fix = treatment === 'redact' && !inRaw(path) && one.splice ? [one.splice] : undefined;
      report({
        at: one,
        subject: one.id,
        message: personalMessage(one),
        mild: treatment === 'warn',
        fix,
      });
    }
  },
  examples: {
    valid: [
      {
        name: 'an address in a note',
        files: { 'memory/notes/a.md': 'Write to ops@example.com.\n' },
      },
      { name: 'a number that is no card', files: { [FACT]: 'Order 4111 1111 1111 1112.\n' } },
    ],
    invalid: [
      {
        name: 'an address in a fact',
        files: { [FACT]: 'Write to ops@example.com.\n' },
        fixed: { [FACT]: 'Write to [EMAIL].\n' },
      },
    ],
  },
});
