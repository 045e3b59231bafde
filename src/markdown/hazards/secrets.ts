// Finding secrets. Most text has nothing that could be one, and is spared loading the rule set.
import { hazardId, replaceStretches, type Stretch } from './hazard.js';

/** Takes the place of each character, so that lines and columns stay, and is no part of any word. */
export const MASK = '•';

const TELLTALE =
  /:\/\/[^\s/:@]*:[^\s@]+@|PRIVATE KEY|(?:secret|token|passw(?:or)?d|pwd|key)\\?["'`*]{0,2} ?[:=]|xox.-|@tcp\(|oracle:thin|curl |Basic |hooks\.slack/i;

function mayHoldSecret(text: string): boolean {
  if (TELLTALE.test(text)) return true;
  for (const [word] of text.matchAll(/(?<![\w+-])[\w+-]{20,400}/g)) {
    if (word.length === 400) return true;
    // Not a commit's id, and not a file name made of words and dates.
    const random = /[A-Z]/.test(word) || /[a-z\d]{16}/.test(word);
    if (random && !/^[a-f\d]+$/.test(word)) return true;
  }
  return false;
}

/** A page is asked about several times in a row. */
let last: { text: string; found: Stretch[] } | undefined;

export async function secretsIn(text: string): Promise<Stretch[]> {
  if (last?.text === text) return last.found;
  const found = mayHoldSecret(text) ? (await import('./secret-rules.js')).findSecrets(text) : [];
  last = text.length < 1_000_000 ? { text, found } : undefined;
  return found;
}

export async function withoutSecrets(
  text: string,
  allows: (id: string) => boolean = () => false,
): Promise<string> {
  const found = (await secretsIn(text)).filter((one) => !allows(hazardId(text, one)));
  return replaceStretches(text, found, ({ start, end }) =>
    text.slice(start, end).replace(/[^\r\n]/g, MASK),
  );
}
