// The reference linter, which the benchmark installs for itself.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Reference } from './measure.js';

const PACKAGE = 'rumdl@0.2.75';
const FOLDER = join(import.meta.dirname, '..', 'node_modules', '.cache', PACKAGE);

export function rumdl(...flags: string[]): Reference {
  const program = join(FOLDER, 'node_modules', '.bin', 'rumdl');
  if (!existsSync(program)) {
    mkdirSync(FOLDER, { recursive: true });
    execFileSync('npm', ['install', '--prefix', FOLDER, '--no-audit', PACKAGE], { stdio: 'pipe' });
  }
  const args = ['check', ...flags];
  return {
    name: `\`rumdl ${args.join(' ')}\``,
    command: [program, ...args, '.'],
    findsFaults: true,
  };
}
