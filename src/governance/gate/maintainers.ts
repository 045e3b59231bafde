import type { Commit } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import { isKey, isSignedBy } from '../../git/signatures.js';

/** Set by git hosts for their server-side hooks. VAULT_PUSHER is for a forced SSH command. */
export const PUSHER_VARIABLES = [
  'GL_USERNAME',
  'GL_USER',
  'GITEA_PUSHER_NAME',
  'GITHUB_USER_LOGIN',
  'REMOTE_USER',
  'VAULT_PUSHER',
];
/** Set by git hosts for a CI job. */
export const CI_VARIABLES = ['GITHUB_ACTOR', 'GITLAB_USER_LOGIN'];

/** Whether a commit's overrides count. */
export type Trust = (commit: Commit) => Promise<boolean>;

/** By the identity that the host passes, or by a signature. An author line proves nothing. */
export function trustIn(
  repository: Repository,
  maintainers: readonly string[],
  variables: readonly string[],
): Trust {
  const identity = variables
    .map((name) => process.env[name])
    .find(Boolean)
    ?.toLowerCase();
  const keys = maintainers.filter(isKey);
  const named = maintainers.some((entry) => !isKey(entry) && entry.toLowerCase() === identity);
  return async ({ id }) => named || (keys.length > 0 && isSignedBy(repository, id, keys));
}
