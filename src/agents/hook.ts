import type { Operation } from '../operations/operation.js';
import type { Noted } from '../operations/perform.js';
import type { Fields, InputOf } from '../operations/fields.js';
import {
  existingFolder,
  folderOfVault,
  isVault,
  projectOrGlobal,
  registeredAround,
  repositoryAbove,
} from '../vault/locate.js';
import { readRegistry, requireRegistered } from '../vault/registry.js';
import type { Happening } from './adapters.js';
import { SessionNotes } from './notes.js';
import type { Call } from './respond.js';

/** One firing of a hook. */
export class Hook {
  readonly notes: SessionNotes;
  readonly actor: string;
  private found?: Promise<string | undefined>;

  constructor(
    readonly call: Call,
    readonly happening: Happening,
    readonly cwd: string,
  ) {
    this.notes = new SessionNotes(happening.session || this.project);
    this.actor = process.env.VAULT_ACTOR || call.agent;
  }

  get project(): string {
    return repositoryAbove(this.cwd) ?? this.cwd;
  }

  /** Undefined where the agent works without a vault: hooks set up for the user fire everywhere. */
  root(): Promise<string | undefined> {
    return (this.found ??= this.find());
  }

  async perform<F extends Fields, R extends object>(
    operation: Operation<F, R>,
    input: InputOf<F>,
    folder?: string,
  ): Promise<Noted<R> | undefined> {
    const { server } = this.call;
    if (server !== undefined && folder === undefined)
      return (await import('./remote.js')).askServer(server, operation.name, input) as Promise<
        Noted<R>
      >;
    const root = folder ?? (await this.root());
    if (root === undefined) return undefined;
    const session = { folder: root, cwd: this.cwd, actor: this.actor };
    const { perform } = await import('../operations/perform.js');
    return (await perform(operation as Operation<Fields, R>, input, session)).result;
  }

  /** The agent's own folder comes before the launcher's, because only that follows it into a worktree. */
  private async find(): Promise<string | undefined> {
    const { vault, folder, launcherRoot } = this.call;
    if (this.call.server !== undefined) return this.project;
    const all = readRegistry();
    if (vault !== undefined) return folderOfVault(requireRegistered(all, vault));
    const own = await projectOrGlobal(existingFolder(folder ?? this.cwd), all, launcherRoot);
    return isVault(own) || registeredAround(all, own) ? own : undefined;
  }
}
