import { oneLine, shorten } from '../markdown/words.js';
import type { Settings } from '../git/settings.js';

/** Who is acting: as given, from the environment, or else whoever git knows. */
export function actorName(given: string | undefined, settings?: Settings): string {
  const { VAULT_ACTOR, GIT_AUTHOR_NAME, USER, USERNAME } = process.env;
  const names = [given, VAULT_ACTOR, GIT_AUTHOR_NAME, settings?.get('user.name'), USER, USERNAME];
  return shorten(names.map((name) => oneLine(name ?? '')).find(Boolean) ?? 'unknown', 100);
}
