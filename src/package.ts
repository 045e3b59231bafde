import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

declare const SOURCE_HASH: string | undefined;

/** Changes with the code, so that no build trusts another's cache. */
export const BUILD_ID = `build-${typeof SOURCE_HASH === 'string' ? SOURCE_HASH : 'source'}`;

/** Both src/ and the flat dist/ lie directly below it. */
export const PACKAGE_ROOT = fileURLToPath(new URL('..', import.meta.url));

export const CLI_PATH = join(PACKAGE_ROOT, 'dist', 'cli.cjs');

export function packageVersion(): string {
  const manifest = readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
