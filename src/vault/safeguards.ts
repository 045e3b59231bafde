// The settings about secrets and personal data.
import { linesOutsideFences } from '../markdown/fences.js';
import { hazardId, type Stretch } from '../markdown/hazards/hazard.js';
import { personalIn } from '../markdown/hazards/personal.js';
import { fold } from '../markdown/words.js';
import { FACTS, isHidden } from './layout.js';
import type { Policy } from './policy.js';

export const TREATMENTS = ['allow', 'warn', 'redact', 'reject'] as const;
export type Treatment = (typeof TREATMENTS)[number];

/** A line without a reason allows nothing. */
export function allowedIds(lines: readonly string[]): string[] {
  return linesOutsideFences(lines).flatMap(
    ({ text }) => /^\s*[-*+]\s+`([\da-f]{12})`[\s—–:-]+[^\s—–:-]/.exec(text)?.[1] ?? [],
  );
}

function isOff({ config }: Policy, rule: string): boolean {
  const severities = config.rules.flatMap(({ id, options }) =>
    id.toLowerCase() === rule ? options.filter(({ name }) => name === 'severity') : [],
  );
  return /^(off|false)$/i.test(String(severities.at(-1)?.value));
}

/** Whether a person has said that this is no cause for alarm, by its id or by turning the rule off. */
export function allowing(policy: Policy, rule: string): (id: string) => boolean {
  return (id) => policy.allowed.includes(id) || isOff(policy, rule);
}

/** The innermost folder that has a setting decides. */
export function treatmentOf({ managed, config }: Policy, path: string): Treatment {
  if (!managed || isHidden(path)) return 'allow';
  let found: [length: number, treatment: Treatment] = [0, 'allow'];
  for (const [typed, treatment] of [[FACTS, 'redact'] as const, ...config.personalData]) {
    const folder = fold(typed)
      .replaceAll('\\', '/')
      .replace(/^\.?\/|^\.$|\/?\**$/g, '');
    const holds = folder === '' || `${fold(path)}/`.startsWith(`${folder}/`);
    if (holds && folder.length >= found[0]) found = [folder.length, treatment];
  }
  return found[1];
}

/** What a write to this path takes out. */
export function toRedact(policy: Policy, path: string, text: string): Stretch[] {
  if (treatmentOf(policy, path) !== 'redact') return [];
  const allows = allowing(policy, 'personal-data');
  return personalIn(text).filter((one) => !allows(hazardId(text, one)));
}

const DENIED =
  /(^|\/)(\.env(?!\.(example|sample|template)$)(\.[^/]*)?|[^/]+\.env|\.envrc|id_(rsa|dsa|ecdsa|ed25519)(_sk)?|\.(npmrc|netrc|pgpass|pypirc|htpasswd|git-credentials)|credentials(\.json)?|secrets?\.(json|ya?ml|toml)|[^/]+\.(pem|key|p12|pfx|jks|keystore|ppk|kdbx|tfstate))$|(^|\/)(\.?secrets|\.ssh|\.aws|\.gnupg|\.kube)\//i;

/** Files that hold secrets by their nature. They are never read. */
export function isDeniedPath(path: string): boolean {
  return DENIED.test(path.replaceAll('\\', '/'));
}
