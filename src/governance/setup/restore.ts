import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Draft } from '../../store/draft.js';
import { addToIndex, ensureIndex } from '../../store/index/entries.js';
import { ensureLog } from '../../store/log.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { INDEX, LOG, STATUS } from '../../vault/layout.js';
import type { Snapshot } from '../../vault/snapshot.js';
import { statOf } from '../../vault/disk.js';
import type { Workspace } from '../../vault/workspace.js';
import { ESSENTIAL, FOLDERS, LAUNCHER, scaffoldFiles, SPARE_LAUNCHER } from './scaffold.js';

export function missingFolders(root: string): string[] {
  return FOLDERS.filter((folder) => statOf(join(root, folder)) === undefined);
}

/** The essential files that are absent, and any other of the vault's own that was lost since the last commit. */
export function missingFiles(root: string, head: Snapshot | undefined): string[] {
  const others = [
    ...scaffoldFiles('').keys(),
    STATUS,
    ...FOLDERS.map((folder) => `${folder}/.gitkeep`),
  ];
  const expected = new Set([
    ...ESSENTIAL,
    INDEX,
    LOG,
    ...others.filter((path) => head?.files.has(path)),
  ]);
  return [...expected].filter((path) => statOf(join(root, path)) === undefined);
}

/** Puts back what is missing: as it was last committed, or else as a new vault has it. */
export async function restoreStructure(
  workspace: Workspace,
  options: WriteOptions,
): Promise<Written> {
  const { root } = workspace;
  const scaffold = scaffoldFiles(workspace.requireRepository().location.prefix);
  const written = await transact(workspace, options, ({ committed }) => {
    const missing = missingFiles(root, committed.snapshot);
    const apply = async (draft: Draft): Promise<void> => {
      for (const path of missing.filter((one) => !draft.has(one))) {
        const entry = committed.files.get(path);
        const content = entry
          ? { bytes: await committed.snapshot.read(path), mode: entry.mode }
          : scaffold.get(path);
        if (content) draft.put(path, content.bytes, content.mode);
      }
      await draft.reloadPolicy();
      if (missing.includes(LOG)) ensureLog(draft);
      if (!missing.includes(INDEX) || draft.has(INDEX)) return;
      ensureIndex(draft);
      await addToIndex(draft);
    };
    const proposal = {
      operation: 'init',
      description: 'Restore missing files',
      apply,
      overrides: ['protected'] as const,
    };
    return { result: {}, proposal: missing.length > 0 ? proposal : undefined };
  });
  for (const folder of options.dryRun ? [] : missingFolders(root))
    mkdirSync(join(root, folder), { recursive: true });
  return written;
}

/** Puts our launcher in the place of an adopted vault's own, which is kept under another name. */
export function switchLauncher(workspace: Workspace, options: WriteOptions): Promise<Written> {
  const ours = scaffoldFiles('').get(LAUNCHER);
  const apply = async (draft: Draft): Promise<void> => {
    if (!ours || !draft.has(LAUNCHER)) return;
    let aside = LAUNCHER.replace(/sh$/, 'old.sh');
    while (draft.has(aside)) aside = aside.replace(/sh$/, 'old.sh');
    draft.put(aside, await draft.read(LAUNCHER));
    draft.put(LAUNCHER, ours.bytes, ours.mode);
    draft.remove(SPARE_LAUNCHER);
  };
  const proposal = {
    operation: 'init',
    description: 'Switch the launcher to vault-tools',
    apply,
    overrides: ['protected'] as const,
  };
  return transact(workspace, options, () => ({ result: {}, proposal }));
}
