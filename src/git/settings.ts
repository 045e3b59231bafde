import type { Repository } from './repository.js';
import { records } from './run.js';

/** git's configuration at every level, with section and key names in lower case. */
export type Settings = ReadonlyMap<string, string>;

export async function readSettings(repository: Repository): Promise<Settings> {
  const entries = records(await repository.run(['config', '--list', '-z'])).map((record) => {
    const [name = '', ...value] = record.split('\n');
    return [name, value.length === 0 ? 'true' : value.join('\n')] as const;
  });
  return new Map(entries);
}

export function isOn(settings: Settings, name: string): boolean {
  return /^(true|yes|on|1)$/i.test(settings.get(name) ?? '');
}

export async function lacksIdentity(repository: Repository): Promise<boolean> {
  return Object.keys(standInIdentity(await readSettings(repository))).length > 0;
}

/** The cause, and the remedy. */
export const NO_IDENTITY = [
  'git does not know who you are, so commits have "vault-tools" as their author.',
  'Run `git config --global user.name NAME` and `git config --global user.email ADDRESS`.',
] as const;

/** A name and address for each that the user has not set, so that a first commit can be made. */
export function standInIdentity(settings: Settings): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {};
  const standIn = { name: 'vault-tools', email: process.env.EMAIL ?? 'vault-tools@localhost' };
  for (const role of ['author', 'committer']) {
    for (const [part, value] of Object.entries(standIn)) {
      const variable = `GIT_${role}_${part}`.toUpperCase();
      const known = [
        process.env[variable],
        settings.get(`${role}.${part}`),
        settings.get(`user.${part}`),
      ];
      if (!known.some(Boolean)) env[variable] = value;
    }
  }
  return env;
}

export async function setLocalConfig(
  repository: Repository,
  values: Record<string, string>,
): Promise<void> {
  for (const [name, value] of Object.entries(values))
    await repository.run(['config', '--local', '--replace-all', name, value]);
}
