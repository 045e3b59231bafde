// Kept apart from the rules, because an agent's hook asks this before every edit of any file.
import { AGENT_FILES, inRaw, inWikiOrMemory, isLog } from '../vault/layout.js';

export const PROTECTED = {
  settings: ['.vault/'],
  instructions: AGENT_FILES,
  scaffolding: ['.github/', 'templates/'],
};

/** On a disk that ignores case, `.Vault/` is the same folder. A name ending in a slash is a folder. */
export function guardAmong(names: readonly string[], path: string): string | undefined {
  const own = path.toLowerCase();
  return names.find((name) =>
    name.endsWith('/') ? own.startsWith(name) : own === name.toLowerCase(),
  );
}

/** Whether a rule about changes could object. A side is undefined where the file is not in the vault. */
export function isGuarded(from: string | undefined, to: string | undefined): boolean {
  const guarded = (path: string | undefined): boolean =>
    path !== undefined &&
    (inRaw(path) || isLog(path) || guardAmong(Object.values(PROTECTED).flat(), path) !== undefined);
  return (
    guarded(from) || guarded(to) || (from !== undefined && from !== to && inWikiOrMemory(from))
  );
}
