import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toVaultError, VaultError } from '../errors.js';
import type { Member, Rights } from '../vault/access/rights.js';
import { statedActor } from '../vault/actor.js';
import { existingFolder, folderOfVault, projectVault } from '../vault/locate.js';
import { loadRegistry, PROJECT, type Registry } from '../vault/registry.js';
import { reachable, Workspace, type Opening } from '../vault/workspace.js';
import { discreet, discreetError, refuseSecrets, reasonToKeep } from './discretion.js';
import { checkInput, type Field, type Fields } from './fields.js';
import { correlationId, record } from './journal.js';
import { admitted, concealing, isFilter } from './membership.js';
import { changesVault, type Context, type Operation } from './operation.js';
import { pickVault } from './picking.js';

export interface Session extends Opening, Pick<Context, 'confined'> {
  /** The vault, or a folder in it. */
  folder: string;
  cwd: string;
  /** Who a server has let in. They are the actor, and the access rules apply to them. */
  member?: Member;
  /** Who is calling, for the operations that do not ask. */
  actor?: string;
  onProgress?: Workspace['onProgress'];
  /** What the caller calls an input, for messages. */
  nameOf?: (name: string, field: Field) => string;
}

/** `notices` are things to know beside the result, such as a guessed encoding. */
export type Noted<R> = R & { notices?: string[] };

type Input = Record<string, unknown>;

/** The one way in which an operation is run, whichever shell asks for it. */
export async function perform<R extends object>(
  operation: Operation<Fields, R>,
  input: unknown,
  session: Session,
): Promise<{ result: Noted<R>; workspace: Workspace }> {
  let workspace: Workspace | undefined;
  let concealed: ReturnType<typeof concealing> | undefined;
  const call = { operation: operation.name, started: Date.now(), write: false };
  const recorded = !(operation.internal ?? operation.unrecorded);
  const { member, confined } = session;
  try {
    const registry = loadRegistry();
    const { vault, input: own } = pickVault(operation.input, input, member ? [] : registry.all);
    if (member && vault !== undefined && vault !== PROJECT)
      throw new VaultError('outside_vault', 'Each vault has an address and keys of its own.');
    let checked = checkInput(operation.input, own, session.nameOf);
    workspace = await openWorkspace(operation, session, registry, vault);
    await identifyCaller(workspace, operation, session, checked);
    const writing = changesVault(operation, checked);
    call.write = writing && !checked.dryRun;
    if (member) {
      const view = await workspace.view();
      checked = admitted(operation, checked, member, view.screen?.rights as Rights);
      if (writing) concealed = concealing(view, checked);
    }
    if (writing) checked = await fitToWrite(workspace, operation, checked);
    workspace.notify(registry.broken?.message);
    const { root, cwd = root } = workspace;
    const result = await operation.run({ workspace, root, cwd, confined }, checked);
    if (recorded) await record(workspace, call, result, operation.fails?.(result));
    const noted = withNotices(workspace, result);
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

/** The vault that the call is about, with any write that a crash left unfinished put right. */
async function openWorkspace(
  operation: Operation,
  session: Session,
  registry: Registry,
  vault: string | undefined,
): Promise<Workspace> {
  const folder = await folderFor(operation, session, registry, vault);
  const afresh = { ...session, watches: undefined, pinned: undefined };
  const opening = operation.writes && !session.pinned ? afresh : session;
  let workspace = await Workspace.open(folder, opening, registry);
  if (!operation.internal && !session.pinned?.has(workspace.root) && wasInterrupted(workspace)) {
    workspace = await Workspace.open(folder, afresh, registry);
    workspace.notify(await (await import('../store/recovery.js')).recoverIfAbandoned(workspace));
  }
  workspace.picked = vault !== undefined;
  workspace.cwd = resolve(session.cwd);
  workspace.onProgress = session.onProgress;
  return workspace;
}

async function folderFor(
  operation: Operation,
  session: Session,
  registry: Registry,
  vault: string | undefined,
): Promise<string> {
  if (vault !== undefined && vault !== PROJECT)
    return folderOfVault(reachable(registry, vault, session.reach));
  if (operation.here ?? operation.internal) return session.folder;
  return projectVault(existingFolder(session.folder), registry.all);
}

async function identifyCaller(
  workspace: Workspace,
  operation: Operation,
  { member, actor }: Session,
  input: Input,
): Promise<void> {
  const stated = isFilter(operation, 'actor') ? undefined : (input.actor as string | undefined);
  workspace.actor = await discreet(member?.name ?? statedActor(stated ?? actor), workspace);
  workspace.correlation = await correlationId();
  workspace.seesAllFacts = operation.whole ?? false;
  workspace.member = member;
}

async function fitToWrite(
  workspace: Workspace,
  operation: Operation,
  input: Input,
): Promise<Input> {
  workspace.requireWritable();
  await refuseSecrets(workspace, input);
  if (typeof input.reason !== 'string') return input;
  return { ...input, reason: await reasonToKeep(workspace, operation.name, input.reason) };
}

function withNotices<R extends object>(workspace: Workspace, result: Noted<R>): Noted<R> {
  const redacted = [...new Set(workspace.redactions)].join(', ');
  if (redacted) workspace.notify(`Personal data was replaced by placeholders: ${redacted}.`);
  if (!workspace.managed && 'total' in result && result.total === 0)
    workspace.notify(`${workspace.root} is not a vault, and was read as a plain folder.`);
  const { notices: own = [], ...rest } = result;
  const notices = [...new Set([...own, ...workspace.notices])];
  return { ...(rest as R), ...(notices.length > 0 && { notices }) };
}

function wasInterrupted(workspace: Workspace): boolean {
  // Inside a hook, git holds the index, and recovery would need it.
  if (!workspace.repository || workspace.readOnly || process.env.GIT_INDEX_FILE) return false;
  return existsSync(join(workspace.stateFolder, 'write'));
}
