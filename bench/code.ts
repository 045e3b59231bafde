// A real code base: the first 2,000 source files of this project's own dependencies.
import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './measure.js';

const FILES = 2000;

/** Returns its size in megabytes. */
export function makeCodeBase(root: string): number {
  const modules = join(import.meta.dirname, '..', 'node_modules');
  const sources = readdirSync(modules, { recursive: true, encoding: 'utf8' })
    .filter((name) => /(?<!\.d|\.min)\.[jt]s$/.test(name) && !/^\.|node_modules/.test(name))
    .sort()
    .map((name) => ({ name, stats: statSync(join(modules, name)) }))
    .filter(({ stats }) => stats.isFile() && stats.size < 200_000)
    .slice(0, FILES);
  for (const { name } of sources) cpSync(join(modules, name), join(root, 'src', name));
  run(root, ['git', 'init', '-q']);
  run(root, ['git', 'add', '-A']);
  run(root, [
    'git',
    '-c',
    'user.name=Benchmark',
    '-c',
    'user.email=bench@example.com',
    'commit',
    '-qm',
    'Add the code',
  ]);
  return sources.reduce((sum, { stats }) => sum + stats.size, 0) / 1e6;
}
