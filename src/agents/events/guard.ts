// `pre-tool-use`: refuses an edit that no commit would be allowed to hold.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isGuarded } from '../../rules/guarded.js';
import { pathFrom } from '../../vault/disk.js';
import { realPath, registeredAround, vaultAbove } from '../../vault/locate.js';
import { loadRegistry } from '../../vault/registry.js';
import type { Outcome } from '../adapters.js';
import { editsIn, type FileEdit } from '../edits.js';
import type { Hook } from '../hook.js';

export interface Place {
  /** With links followed, because the agent's tool will follow them. */
  file: string;
  root?: string;
  path: string;
}

export function placeOf(typed: string): Place {
  const real = (path: string): string =>
    existsSync(path) || dirname(path) === path
      ? realPath(path)
      : join(real(dirname(path)), basename(path));
  const file = real(typed);
  const root = vaultAbove(dirname(file));
  return {
    file,
    root,
    path: pathFrom(root ?? file, file),
  };
}

export async function preToolUse(hook: Hook): Promise<Outcome> {
  const reasons: string[] = [];
  for (const edit of editsIn(hook.happening.tool, hook.cwd))
    reasons.push(...(await objectionsTo(edit, hook)));
  return { deny: [...new Set(reasons)].slice(0, 5).join('\n') };
}

async function objectionsTo(edit: FileEdit, { notes }: Hook): Promise<string[]> {
  const [from, to] = [placeOf(edit.path), placeOf(edit.movesTo ?? edit.path)];
  const { all } = loadRegistry();
  const closed = [from, to]
    .map(({ file }) => registeredAround(all, file))
    .find((one) => one?.access === 'read');
  if (closed)
    return [
      `The vault "${closed.name}" is registered as read-only. Write to the project's own vault instead.`,
    ];

  const objections: string[] = [];
  for (const root of new Set([from.root, to.root])) {
    const [before, after] = [from, to].map((place) =>
      place.root === root ? place.path : undefined,
    );
    const proposed = { from: before, to: edit.removes ? undefined : after, apply: edit.apply };
    if (root === undefined || !isGuarded(proposed.from, proposed.to)) continue;
    const { objectionsToEdit } = await import('../../governance/lint/proposed.js');
    const own = notes.has('made', from.file);
    objections.push(...(await objectionsToEdit(root, { ...proposed, own })));
    if (!existsSync(to.file)) notes.add('made', to.file);
  }
  return objections;
}
