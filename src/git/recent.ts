// What has lately happened in the repository around a folder.
import { existsSync } from 'node:fs';
import { placeAt } from './repository.js';
import { attempt } from './run.js';

const JUST_NOW_SECONDS = 300;

async function ask(folder: string, ...args: string[]): Promise<string | undefined> {
  if (!existsSync(folder)) return undefined;
  const { ok, stdout } = await attempt(placeAt(folder), 'git', args);
  return ok ? stdout.toString().trim() : undefined;
}

export function headAt(folder: string): Promise<string | undefined> {
  return ask(folder, 'rev-parse', '--verify', '--quiet', 'HEAD');
}

/** The last commit, if `git commit` made it a moment ago. */
export async function commitJustMade(
  folder: string,
): Promise<{ id: string; subject: string } | undefined> {
  const flags = [
    '-g',
    '-1',
    '--no-show-signature',
    '--date=unix',
    '--format=%H%n%gd%n%gs%n%s%n%(trailers:key=Actor)',
  ];
  const [id = '', when = '', how = '', subject = '', byTool] =
    (await ask(folder, 'log', ...flags))?.split('\n') ?? [];
  const age = Date.now() / 1000 - Number(/\d+/.exec(when)?.[0]);
  return how.startsWith('commit') && !byTool && age < JUST_NOW_SECONDS
    ? { id, subject }
    : undefined;
}

/** The subjects of the commits since `base` that changed these paths. */
export async function subjectsSince(
  folder: string,
  base: string,
  paths: readonly string[],
): Promise<string[]> {
  const range = /^[\da-f]+$/.test(base) ? `${base}..HEAD` : 'HEAD';
  const output = await ask(
    folder,
    'log',
    '-200',
    '--no-show-signature',
    '--format=%s',
    range,
    '--',
    ...paths,
  );
  return output ? output.split('\n') : [];
}
