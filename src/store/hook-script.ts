// Our lines in a clone's git hooks.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hookPath } from '../git/hooks.js';
import { isInside, type Repository } from '../git/repository.js';
import { PACKAGE_ROOT } from '../package.js';
import { quotedForShell } from '../shell.js';

export const SHEBANG = '#!/bin/sh\n';

export function hookBlock(repository: Repository, name: string): string {
  const [begin, end] = markers(repository);
  return begin + callOf(repository, name) + end;
}

/** Exactly as we ship it, a hook does nothing for a commit that the tool has judged, so it need not be started. */
export function isOnlyOurs(repository: Repository, name: string): boolean {
  const { top, prefix } = repository.location;
  const script = (root: string): Buffer => readFileSync(join(root, '.vault/hooks', name));
  try {
    return (
      readFileSync(hookPath(repository, name), 'latin1') ===
        SHEBANG + hookBlock(repository, name) &&
      script(join(top, prefix)).equals(script(PACKAGE_ROOT))
    );
  } catch {
    return false;
  }
}

/** A repository may hold several vaults, each with a block of its own. */
export function markers({ location }: Repository): [string, string] {
  const vault = `vault-tools ./${encodeURI(location.prefix)}`;
  return [`# ${vault}: begin\n`, `# ${vault}: end\n`];
}

function callOf({ location }: Repository, name: string): string {
  const script = quotedForShell(`./${location.prefix}.vault/hooks/${name}`);
  const shared = ![location.top, location.commonDirectory].some((own) =>
    isInside(own, location.hooksDirectory),
  );
  const lines = [
    `if [ -f ${script} ]; then`,
    `  PATH="$PATH:/usr/bin:/bin" bash ${script} "$@" || exit`,
    `elif [ "\${VAULT_ALLOW_PROTECTED-}" != 1 ] && git cat-file -e HEAD:${script} 2>/dev/null; then`,
    `  echo "HR-011: .vault/ is protected, and its hook is gone. Run: git checkout HEAD -- .vault" >&2`,
    '  exit 1',
    'fi',
  ];
  // A hooks folder shared by all repositories must not run scripts from ones that were only cloned.
  const guarded = shared
    ? [
        'if git config --local vault-tools.cli >/dev/null; then',
        ...lines.map((line) => `  ${line}`),
        'fi',
      ]
    : lines;
  return Buffer.from(`${guarded.join('\n')}\n`).toString('latin1');
}
