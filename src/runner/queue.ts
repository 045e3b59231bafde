// One vault, as a run works on it.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { toVaultError } from '../errors.js';
import { quotedForShell } from '../shell.js';
import type { Fields, InputOf } from '../operations/fields.js';
import type { Operation } from '../operations/operation.js';
import { perform, type Noted } from '../operations/perform.js';
import { handBack, taskStates } from '../operations/running.js';
import { CLI_PATH } from '../package.js';
import { OVERRIDES } from '../rules/overrides.js';
import { machine, startOf } from '../store/lock.js';
import { ownProcess, pruneRuns, readRuns, saveRun, type RunRecord } from '../store/runs.js';
import { existingFolder, folderOfVault, projectVault, realPath } from '../vault/locate.js';
import { PROJECT, readRegistry, requireRegistered } from '../vault/registry.js';
import type { Status } from '../vault/task-words.js';
import { Workspace } from '../vault/workspace.js';
import { endGroup } from './child.js';

export class Queue {
  readonly record: RunRecord;
  /** What a dry run would have taken back from a crashed run. */
  supposedBack: string[] = [];
  private launcherWritten = false;

  private constructor(
    readonly workspace: Workspace,
    /** Where the agent and the checks run. */
    readonly cwd: string,
    run: string,
    readonly actor: string,
  ) {
    const started = new Date().toISOString();
    this.record = {
      id: run,
      status: 'running',
      started,
      heartbeat: started,
      total: 0,
      tasks: [],
      process: ownProcess(),
    };
  }

  /** The agent works where the run was started, if that belongs to this vault. Else in the vault's project, or in the vault. */
  static async open(
    name: string | undefined,
    place: { folder: string; cwd: string },
    run: string,
    actor: string,
  ): Promise<Queue> {
    const all = readRegistry();
    const workspace = await Workspace.open(
      name === undefined || name === PROJECT
        ? await projectVault(existingFolder(place.folder), all)
        : folderOfVault(requireRegistered(all, name)),
    );
    workspace.requireRepository();
    const { root, registered } = workspace;
    const belongs =
      (await projectVault(existingFolder(place.cwd), all).then(realPath, () => '')) === root;
    return new Queue(
      workspace,
      belongs ? place.cwd : (registered?.projects?.find(existsSync) ?? root),
      run,
      actor,
    );
  }

  async ask<F extends Fields, R extends object>(
    operation: Operation<F, R>,
    input: InputOf<F>,
  ): Promise<Noted<R>> {
    const own = 'actor' in operation.input ? { ...input, actor: this.actor } : input;
    return (
      await perform(operation as Operation<Fields, R>, own, {
        folder: this.workspace.root,
        cwd: this.cwd,
        actor: this.actor,
      })
    ).result;
  }

  beat(): void {
    saveRun(
      this.workspace.stateFolder,
      Object.assign(this.record, { heartbeat: new Date().toISOString() }),
    );
  }

  /** The agent finds this installation and this vault under the name that its prompt uses. A person's overrides stay behind. */
  environment(task: string): NodeJS.ProcessEnv {
    const folder = join(this.workspace.stateFolder, 'bin');
    const launch = `#!/bin/sh\nVAULT_TOOLS_ROOT=${quotedForShell(this.workspace.root)} exec ${[process.execPath, CLI_PATH].map(quotedForShell).join(' ')} "$@"\n`;
    if (!this.launcherWritten) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, 'vault-tools'), launch, { mode: 0o755 });
      this.launcherWritten = true;
    }
    const withheld = Object.fromEntries(
      [...Object.values(OVERRIDES), 'VAULT_TELEGRAM_TOKEN'].map((name) => [name, undefined]),
    );
    return {
      ...process.env,
      ...withheld,
      PATH: folder + delimiter + (process.env.PATH ?? ''),
      VAULT_TASK_ID: task,
      VAULT_RUN_ID: this.record.id,
      VAULT_ACTOR: this.actor,
    };
  }

  /** False if the task is no longer that run's. Output that a rule refuses must not keep the task from going back. */
  async giveBack(
    id: string,
    status: Status,
    note: string,
    output?: string,
    run = this.record.id,
  ): Promise<boolean> {
    try {
      await this.ask(handBack, { id, run, status, note, output });
      return true;
    } catch (error) {
      const { code } = toVaultError(error);
      if (code === 'rule_violation' && output)
        return this.giveBack(
          id,
          status,
          `${note} A rule kept its output out of this page.`,
          undefined,
          run,
        );
      if (code === 'conflict' || code === 'not_found') return false;
      throw error;
    }
  }

  /** The tasks that a crashed run left claimed or unchecked. Of another clone's run, only the claim's end tells. */
  async abandoned(): Promise<{ id: string; run: string }[]> {
    const runs = readRuns(this.workspace.stateFolder);
    return (await this.ask(taskStates, {})).results.filter(({ id, run, status, claim }) => {
      const known = runs.find((one) => one.id === run);
      if (!known) return run !== '' && status === 'in_progress' && claim?.expired;
      const unchecked =
        status === 'done' &&
        known.tasks.some((task) => task.id === id && /running|verifying/.test(task.status));
      return known.status !== 'running' && (status === 'in_progress' || unchecked);
    });
  }

  async recover(status: Status): Promise<string[]> {
    // An agent outlives a runner that was killed. Its start time shows that the id is still its own.
    for (const {
      tasks,
      process: [where],
    } of readRuns(this.workspace.stateFolder).filter((run) => run.status === 'crashed'))
      for (const [pid = 0, start] of tasks.map(({ group }) => group ?? []))
        if (start && where === machine() && startOf(pid) === start) await endGroup(pid);
    const recovered: string[] = [];
    for (const { id, run } of await this.abandoned())
      if (
        await this.giveBack(
          id,
          status,
          'It ended before this task was finished and checked.',
          undefined,
          run,
        )
      )
        recovered.push(id);
    pruneRuns(this.workspace.stateFolder);
    return recovered;
  }
}
