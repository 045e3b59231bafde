import { VaultError } from '../../errors.js';

/** What the reader of one format returns. The title is as declared, and may be junk. */
export interface Extracted {
  markdown: string;
  title?: string | undefined;
  notices: string[];
}

/** An error whose message lacks its subject. `convert` puts the file's name in front. */
export class Refusal extends VaultError {}

export function damaged(kind: string, cause: string): Refusal {
  const reason = cause.replace(/\s+/g, ' ').slice(0, 120).trim().replace(/\.$/, '');
  return new Refusal(
    'unreadable',
    `is a corrupt or truncated ${kind} (${reason}). Download or export it again.`,
  );
}

export function passwordProtected(): Refusal {
  return new Refusal(
    'unreadable',
    'is password-protected. Save a copy without the password and use that.',
  );
}
