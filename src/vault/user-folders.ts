import { homedir } from 'node:os';
import { join } from 'node:path';

/** The user's own folder for this tool, outside any vault. */
export function userFolder(kind: 'config' | 'cache'): string {
  const { XDG_CONFIG_HOME, XDG_CACHE_HOME, APPDATA, LOCALAPPDATA } = process.env;
  const given = kind === 'config' ? [XDG_CONFIG_HOME, APPDATA] : [XDG_CACHE_HOME, LOCALAPPDATA];
  return join(given.find(Boolean) ?? join(homedir(), `.${kind}`), 'vault-tools');
}
