import { placeAt } from './repository.js';
import { attempt } from './run.js';

/** One spelling for a remote, whether it came as ssh, https or a path. It holds no password. */
export function remoteKey(address: string): string {
  const typed = address.trim().replaceAll('\\', '/');
  const [, host = '', path = typed.replace(/^file:\/\//i, '')] =
    /^(?!file:)[a-z][\w+.-]*:\/\/(?:[^/]*@)?([^/]+?)(?::\d*)?\/(.*)$/i.exec(typed) ??
    /^(?!file:)(?:[^/@:]+@)?([^/:]{2,}):(.*)$/i.exec(typed) ??
    [];
  return `${host && `${host}/`}${host ? path.replace(/^\/+/, '') : path}`
    .toLowerCase()
    .replace(/^(ssh|www)\./, '')
    .replace(/\/*(\.git)?\/*$/, '');
}

export async function remoteKeysAt(folder: string): Promise<string[]> {
  const { stdout } = await attempt(placeAt(folder), 'git', ['remote', '--verbose']);
  const found = stdout.toString().matchAll(/^.*?\t(.*) \((?:fetch|push)\)/gm);
  return [...new Set(Array.from(found, ([, address = '']) => remoteKey(address)))];
}
