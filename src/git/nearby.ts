// Questions to the repository around any folder, which need not hold a vault.
import { existsSync } from 'node:fs';
import { placeAt } from './repository.js';
import { attempt, records } from './run.js';

const JUST_NOW_SECONDS = 300;

async function ask(folder: string, ...args: string[]): Promise<string | undefined> {
  if (!existsSync(folder)) return undefined;
  const { ok, stdout } = await attempt(placeAt(folder), 'git', args);
  return ok ? stdout.toString().trim() : undefined;
}

export function headAt(folder: string): Promise<string | undefined> {
  return ask(folder, 'rev-parse', '--verify', '--quiet', 'HEAD');
}

/** The tracked files, at any depth, whose path ends in this. */
export async function trackedNamed(top: string, ending: string): Promise<string[]> {
  return records((await ask(top, 'ls-files', '-z', '--', `:(glob)**/${ending}`)) ?? '');
}

/** What `git commit` has made in the last minutes, newest first. The tool's own commits are left out. */
export async function commitsJustMade(folder: string): Promise<{ id: string; subject: string }[]> {
  const flags = [
    '-g',
    '-20',
    '-z',
    '--no-show-signature',
    '--date=unix',
    '--format=%H%n%gd%n%gs%n%s%n%(trailers:key=Actor)',
  ];
  return records((await ask(folder, 'log', ...flags)) ?? '').flatMap((record) => {
    const [id = '', when = '', how = '', subject = '', byTool] = record.split('\n');
    const age = Date.now() / 1000 - Number(/\d+/.exec(when)?.[0]);
    return how.startsWith('commit') && !byTool && age < JUST_NOW_SECONDS ? { id, subject } : [];
  });
}
