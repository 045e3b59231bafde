import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toVaultError } from '../errors.js';
import { existingFolder, folderOfVault, projectVault } from '../vault/locate.js';
import type { Origin } from '../vault/reference.js';
import { loadRegistry, PROJECT } from '../vault/registry.js';
import { reachable, Workspace, type Opening } from '../vault/workspace.js';
import { checkInput, type Fields, type InputOf } from './fields.js';
import { pickVault } from './picking.js';

export interface Context extends Origin {
  workspace: Workspace;
}

/** Declared once. The command line, the library and the reference all come from this. */
export interface Operation<F extends Fields = Fields, R extends object = object> {
  /** As typed on the command line. */
  name: string;
  summary: string;
  example: string;
  input: F;
  writes: boolean;
  /** It changes the vault only if one of these inputs is given. */
  writesWith?: readonly string[];
  /** It is about the folder that it is called in, so no vault is looked for elsewhere. */
  here?: true;
  /** Sets things up or overrules, and is not offered to agents. */
  forPeople?: true;
  /** Kept for those who are used to it, and left out of the main help. */
  compatibility?: true;
  /** Called by git, and left out of the help and the reference. */
  internal?: true;
  aliases?: readonly string[];
  /** Handlers import their feature when they run, so that a command loads only what it needs. */
  run(context: Context, input: InputOf<F>): Promise<R>;
  /** A result that means exit status 1. */
  fails?(result: R): boolean;
}

export function defineOperation<F extends Fields, R extends object>(
  operation: Operation<F, R>,
): Operation<F, R> {
  return operation;
}

export interface Session extends Opening, Pick<Context, 'confined'> {
  /** The vault, or a folder in it. */
  folder: string;
  cwd: string;
  onProgress?: Workspace['onProgress'];
}

/** `notices` are things to know beside the result, such as a guessed encoding. */
export type Noted<R> = R & { notices?: string[] };

export async function perform<R extends object>(
  operation: Operation<Fields, R>,
  input: unknown,
  session: Session,
): Promise<{ result: Noted<R>; workspace: Workspace }> {
  let workspace: Workspace | undefined;
  try {
    const registry = loadRegistry();
    const { vault, input: own } = pickVault(operation.input, input, registry.all);
    const checked = checkInput(operation.input, own);
    const folder =
      vault !== undefined && vault !== PROJECT
        ? folderOfVault(reachable(registry, vault, session.reach))
        : (operation.here ?? operation.internal)
          ? session.folder
          : await projectVault(existingFolder(session.folder), registry.all);
    const afresh = { ...session, watches: undefined };
    workspace = await Workspace.open(folder, operation.writes ? afresh : session, registry);
    if (!operation.internal && wasInterrupted(workspace)) {
      workspace = await Workspace.open(folder, afresh, registry);
      workspace.notify(await (await import('../store/recovery.js')).recoverIfAbandoned(workspace));
    }
    if (changesVault(operation, checked)) workspace.requireWritable();
    workspace.notify(registry.broken?.message);
    workspace.picked = vault !== undefined;
    workspace.onProgress = session.onProgress;
    const context = {
      workspace,
      root: workspace.root,
      cwd: resolve(session.cwd),
      confined: session.confined,
    };
    const result = await operation.run(context, checked);
    const { notices } = workspace;
    return { result: notices.length > 0 ? { ...result, notices } : result, workspace };
  } catch (error) {
    throw toVaultError(error).withNotices(workspace?.notices ?? []);
  } finally {
    workspace?.cache.save();
  }
}

function changesVault(
  { writes, writesWith, internal }: Operation,
  input: Record<string, unknown>,
): boolean {
  return !internal && (writesWith?.some((name) => input[name]) ?? writes);
}

function wasInterrupted(workspace: Workspace): boolean {
  // Inside a hook, git holds the index, and recovery would need it.
  if (!workspace.repository || workspace.readOnly || process.env.GIT_INDEX_FILE) return false;
  return existsSync(join(workspace.stateFolder, 'write'));
}
