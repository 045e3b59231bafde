import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toVaultError, VaultError } from '../errors.js';
import type { Member, Rights } from '../vault/access/rights.js';
import { statedActor } from '../vault/actor.js';
import { existingFolder, folderOfVault, projectVault } from '../vault/locate.js';
import type { Origin } from '../vault/reference.js';
import { loadRegistry, PROJECT } from '../vault/registry.js';
import { reachable, Workspace, type Opening } from '../vault/workspace.js';
import { discreet, discreetError, refuseSecrets, reasonToKeep } from './discretion.js';
import { checkInput, type Fields, type InputOf } from './fields.js';
import { correlationId, record } from './journal.js';
import { admitted, concealing, isFilter } from './membership.js';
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
  /** It looks after the files, so expired facts and those of other roles are not screened off. */
  whole?: true;
  /** The tool's own housekeeping, which the journal leaves out. */
  unrecorded?: true;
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
  /** Who a server has let in. They are the actor, and the access rules apply to them. */
  member?: Member;
  /** Who is calling, for the operations that do not ask. */
  actor?: string;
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
  const call = { operation: operation.name, started: Date.now(), write: false };
  const { member } = session;
  let concealed: ReturnType<typeof concealing> | undefined;
  const recorded = !(operation.internal ?? operation.unrecorded);
  try {
    const registry = loadRegistry();
    const { vault, input: own } = pickVault(operation.input, input, member ? [] : registry.all);
    if (member && vault !== undefined && vault !== PROJECT)
      throw new VaultError('outside_vault', 'Each vault has an address and keys of its own.');
    let checked = checkInput(operation.input, own);
    const folder =
      vault !== undefined && vault !== PROJECT
        ? folderOfVault(reachable(registry, vault, session.reach))
        : (operation.here ?? operation.internal)
          ? session.folder
          : await projectVault(existingFolder(session.folder), registry.all);
    const afresh = { ...session, watches: undefined, pinned: undefined };
    workspace = await Workspace.open(
      folder,
      operation.writes && !session.pinned ? afresh : session,
      registry,
    );
    if (!operation.internal && !session.pinned?.has(workspace.root) && wasInterrupted(workspace)) {
      workspace = await Workspace.open(folder, afresh, registry);
      workspace.notify(await (await import('../store/recovery.js')).recoverIfAbandoned(workspace));
    }
    const stated = isFilter(operation, 'actor') ? undefined : (checked.actor as string | undefined);
    workspace.actor = await discreet(
      member?.name ?? statedActor(stated ?? session.actor),
      workspace,
    );
    workspace.correlation = await correlationId();
    workspace.seesAllFacts = operation.whole ?? false;
    call.write = changesVault(operation, checked) && !checked.dryRun;
    if (member) {
      workspace.member = member;
      const view = await workspace.view();
      checked = admitted(operation, checked, member, view.screen?.rights as Rights);
      if (changesVault(operation, checked)) concealed = concealing(view, checked);
    }
    if (changesVault(operation, checked)) {
      workspace.requireWritable();
      await refuseSecrets(workspace, checked);
      if (typeof checked.reason === 'string')
        checked.reason = await reasonToKeep(workspace, operation.name, checked.reason);
    }
    workspace.notify(registry.broken?.message);
    workspace.picked = vault !== undefined;
    workspace.cwd = resolve(session.cwd);
    workspace.onProgress = session.onProgress;
    const context = {
      workspace,
      root: workspace.root,
      cwd: resolve(session.cwd),
      confined: session.confined,
    };
    const result = await operation.run(context, checked);
    const redacted = [...new Set(workspace.redactions)].join(', ');
    if (redacted) workspace.notify(`Personal data was replaced by placeholders: ${redacted}.`);
    if (recorded) await record(workspace, call, result, operation.fails?.(result));
    const { notices } = workspace;
    const noted = notices.length > 0 ? { ...result, notices } : result;
    return { result: await discreet(concealed?.result(noted) ?? noted, workspace), workspace };
  } catch (cause) {
    const error = toVaultError(cause);
    if (recorded && workspace) await record(workspace, call, error);
    const noted = error.withNotices(workspace?.notices ?? []);
    throw await discreetError(concealed?.error(noted) ?? noted, workspace);
  } finally {
    workspace?.saveCaches();
  }
}

export function changesVault(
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
