// The git merge driver, and its installation in a clone.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Repository } from '../../git/repository.js';
import type { Three } from '../../markdown/merge/keyed.js';
import { CLI_PATH } from '../../package.js';
import { digest } from '../../vault/cache.js';
import { POINTERS } from '../../vault/layout.js';
import { quotedForShell } from '../../shell.js';

const PATTERNS = ['wiki/**/*.md', 'memory/**/*.md', 'memory/logs/**', POINTERS];

/** git gives the three versions as files, and takes the result in ours. */
export async function runDriver(
  files: Three<string>,
  path: string,
): Promise<{ conflict: boolean }> {
  const { mergeFile } = await import('../../store/merge-file.js');
  const read = {
    base: readFileSync(files.base),
    ours: readFileSync(files.ours),
    theirs: readFileSync(files.theirs),
  };
  const { bytes, conflict } = await mergeFile(path, read);
  writeFileSync(files.ours, bytes);
  return { conflict };
}

function nameOf({ location }: Repository): string {
  return location.prefix ? `vault-${digest(location.prefix).slice(0, 8)}` : 'vault';
}

/** If the tool cannot run, git's own merge does, so that a conflict always has its markers. */
function withFallback(command: string): string {
  return `${command.replaceAll('%', '%%')} %O %A %B %P; status=$?; [ $status -le 1 ] && exit $status; git merge-file -L ours -L base -L theirs %A %O %B`;
}

export function driverConfig(repository: Repository): Record<string, string> {
  const script = quotedForShell(`./${repository.location.prefix}.vault/hooks/merge-driver`);
  return {
    [`merge.${nameOf(repository)}.driver`]: withFallback(
      `PATH="$PATH:/usr/bin:/bin" bash ${script}`,
    ),
  };
}

/** For one merge, in a clone where nothing may be installed. */
export function directDriverConfig(
  repository: Repository,
  scratch: string,
): Record<string, string> {
  const { top, prefix } = repository.location;
  const file = join(scratch, 'attributes');
  writeFileSync(file, attributeLines(repository).join('\n'));
  const command = [process.execPath, CLI_PATH, '-C', join(top, prefix), 'merge-driver']
    .map(quotedForShell)
    .join(' ');
  return {
    'core.attributesFile': file,
    [`merge.${nameOf(repository)}.driver`]: withFallback(command),
  };
}

function attributeLines(repository: Repository): string[] {
  const folder = repository.location.prefix.replace(/[*?[\\]/g, '\\$&');
  return PATTERNS.map(
    (pattern) => `${JSON.stringify(`/${folder}${pattern}`)} merge=${nameOf(repository)}`,
  );
}

/** The clone's own attributes, since a committed line would name a driver that other clones lack. */
function attributesFile({ location }: Repository): string {
  return join(location.commonDirectory, 'info', 'attributes');
}

export function missingAttributes(repository: Repository): string[] {
  const file = attributesFile(repository);
  const present = existsSync(file) ? readFileSync(file, 'utf8').split(/\r?\n/) : [];
  return attributeLines(repository).filter((line) => !present.includes(line));
}

export function installAttributes(repository: Repository): void {
  const [file, missing] = [attributesFile(repository), missingAttributes(repository)];
  if (missing.length === 0) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `\n${missing.join('\n')}\n`, { flag: 'a' });
}
