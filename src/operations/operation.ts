import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toVaultError } from '../errors.js';
import { Workspace, type Keeping } from '../vault/workspace.js';
import { checkInput, type Fields, type InputOf } from './fields.js';

export interface Context {
  workspace: Workspace;
  root: string;
  /** Where relative paths in the input start from. */
  cwd: string;
}

/** Declared once. The command line, the library and the reference all come from this. */
export interface Operation<F extends Fields = Fields, R extends object = object> {
  /** As typed on the command line. */
  name: string;
  summary: string;
  example: string;
  input: F;
  writes: boolean;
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

export interface Session extends Keeping {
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
    const checked = checkInput(operation.input, input);
    const { folder, caches } = session;
    workspace = await Workspace.open(folder, operation.writes ? { caches } : session);
    if (!operation.internal && wasInterrupted(workspace)) {
      workspace = await Workspace.open(folder, { caches });
      workspace.notify(await (await import('../store/recovery.js')).recoverIfAbandoned(workspace));
    }
    workspace.onProgress = session.onProgress;
    const context = { workspace, root: workspace.root, cwd: resolve(session.cwd) };
    const result = await operation.run(context, checked);
    const { notices } = workspace;
    return { result: notices.length > 0 ? { ...result, notices } : result, workspace };
  } catch (error) {
    throw toVaultError(error).withNotices(workspace?.notices ?? []);
  } finally {
    workspace?.cache.save();
  }
}

function wasInterrupted(workspace: Workspace): boolean {
  // Inside a hook, git holds the index, and recovery would need it.
  if (!workspace.repository || process.env.GIT_INDEX_FILE) return false;
  return existsSync(join(workspace.stateFolder, 'write'));
}
