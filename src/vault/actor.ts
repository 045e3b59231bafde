import { oneLine, shorten } from '../markdown/words.js';
import type { Settings } from '../git/settings.js';

/** Who is acting: as stated, or else whoever git knows. */
export function actorName(given: string | undefined, settings?: Settings): string {
  return statedActor(given) ?? gitUser(settings);
}

export function gitUser(settings?: Settings): string {
  const { USER, USERNAME } = process.env;
  return firstName([settings?.get('user.name'), USER, USERNAME]) ?? 'unknown';
}

/** As given, or from the environment. */
export function statedActor(given: string | undefined): string | undefined {
  return firstName([given, process.env.VAULT_ACTOR, process.env.GIT_AUTHOR_NAME]);
}

function firstName(names: (string | undefined)[]): string | undefined {
  return names.map((name) => shorten(oneLine(name ?? ''), 100)).find(Boolean);
}
