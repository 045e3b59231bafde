// Installing the vault's hooks in a clone, beside whatever hooks it already has.
import { chmodSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { VaultError } from '../../errors.js';
import { hookPath, isExecutable } from '../../git/hooks.js';
import { setLocalConfig } from '../../git/settings.js';
import type { Repository } from '../../git/repository.js';
import { CLI_PATH } from '../../package.js';
import { hookBlock, markers, SHEBANG } from '../../store/hook-script.js';
import { statOf, textIn } from '../../vault/disk.js';
import { driverConfig, installAttributes } from '../sync/driver.js';
import { HOOKS } from './scaffold.js';

export interface HookInstallation {
  name: string;
  path: string;
  /** `joined`: another tool's hook is there, and runs after ours. `replaced`: the template's was set aside. */
  action: 'installed' | 'joined' | 'replaced' | 'unchanged';
}

const SHELL_SCRIPT = /^#!.*\b(ba|da|z|k)?sh\b.*\n/;
const TEMPLATE_HOOK = 'vault-tools:pre-commit-wrapper';

export async function installHooks(
  repository: Repository,
  dryRun = false,
): Promise<HookInstallation[]> {
  const { hooksDirectory } = repository.location;
  const stats = statOf(hooksDirectory);
  if (stats && !stats.isDirectory() && !stats.isSymbolicLink()) {
    throw new VaultError(
      'invalid_config',
      `git's core.hooksPath is ${hooksDirectory}, which turns hooks off. Unset it, then run \`vault-tools init-hooks\`.`,
    );
  }
  if (!dryRun) {
    mkdirSync(hooksDirectory, { recursive: true });
    installAttributes(repository);
    await setLocalConfig(repository, {
      ...driverConfig(repository),
      'vault-tools.node': process.execPath,
      'vault-tools.cli': CLI_PATH,
    });
  }
  return HOOKS.map((name) => install(repository, name, dryRun));
}

export function isInstalled(repository: Repository, name: string): boolean {
  const path = hookPath(repository, name);
  return isExecutable(path) && (textIn(path, 'latin1') ?? '').includes(markers(repository)[0]);
}

function install(repository: Repository, name: string, dryRun: boolean): HookInstallation {
  const path = hookPath(repository, name);
  const stats = statOf(path);
  // Byte for byte, whatever the encoding.
  const old = textIn(path, 'latin1') ?? '';
  const [begin, end] = markers(repository);
  const block = hookBlock(repository, name);
  const ours = old.includes(begin) && old.includes(end);
  if (old.includes(block) && isExecutable(path)) return { name, path, action: 'unchanged' };

  let script = stats ? old : SHEBANG;
  let aside: string | undefined;
  const superseded = old.includes(TEMPLATE_HOOK);
  // Our lines go into a shell script, which then keeps its name and folder, as hook managers need.
  // Any other hook is moved aside and called from a script; one that was switched off stays off.
  if (
    stats &&
    !ours &&
    (superseded || !stats.isFile() || !SHELL_SCRIPT.test(old) || !isExecutable(path))
  ) {
    aside = '-before-vault';
    while (statOf(path + aside)) aside += '-older';
    script = superseded || !isExecutable(path) ? SHEBANG : `${SHEBANG}exec "$0${aside}" "$@"\n`;
  }
  const [from, to] = ours
    ? [old.indexOf(begin), old.indexOf(end) + end.length]
    : [script.indexOf('\n') + 1];
  if (!dryRun) {
    if (aside) renameSync(path, path + aside);
    writeFileSync(path, script.slice(0, from) + block + script.slice(to ?? from), 'latin1');
    chmodSync(path, (statOf(path)?.mode ?? 0o644) | 0o111);
  }
  return {
    name,
    path,
    action: superseded ? 'replaced' : ours || script === SHEBANG ? 'installed' : 'joined',
  };
}
