import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { remembered } from '../collections.js';
import { VaultError } from '../errors.js';
import { ignoredAmong } from '../git/ignores.js';
import { Repository } from '../git/repository.js';
import { Cache, digest } from './cache.js';
import { CACHE } from './layout.js';
import { loadPolicy, PLAIN_FOLDER, type Policy } from './policy.js';
import type { Snapshot } from './snapshot.js';
import { View } from './view.js';
import { WorkTreeWatch } from './watch.js';
import { statOf } from './disk.js';
import { cachedIndex, folderSnapshot, workTreeSnapshot } from './work-tree.js';

/** What outlives one call, by the vault's folder. Only a call that writes nothing may use `watches`. */
export interface Keeping {
  caches?: Map<string, Cache>;
  watches?: Map<string, WorkTreeWatch>;
}

/** A vault on disk, or a plain folder of Markdown, into which nothing is ever written. */
export class Workspace {
  /** What the caller should be told beside the result. */
  readonly notices: string[] = [];
  onProgress?: (task: string, done: number, total: number) => void;
  private watched?: (read: () => Promise<View>) => Promise<View>;

  constructor(
    readonly root: string,
    readonly managed: boolean,
    readonly repository: Repository | undefined,
    readonly cache: Cache,
  ) {}

  /** The vault at or above `folder`, or else the folder itself. */
  static async open(folder: string, { caches, watches }: Keeping = {}): Promise<Workspace> {
    const start = existingFolder(folder);
    const vault = vaultAbove(start);
    const newCache = (): Cache => new Cache(vault && join(vault, CACHE));
    const cache = caches ? remembered(caches, vault ?? '', newCache) : newCache();
    const root = vault ?? start;
    const watch = watches && remembered(watches, root, () => new WorkTreeWatch(root));
    const held = await watch?.held();
    const repository = held
      ? held.repository
      : vault === undefined
        ? undefined
        : await repositoryFor(root);
    const workspace = new Workspace(root, vault !== undefined, repository, cache);
    workspace.watched = watch && (async (read) => held?.view ?? watch.read(repository, read));
    return workspace;
  }

  async workTree(): Promise<Snapshot> {
    const { root, repository } = this;
    if (!repository) return folderSnapshot(root);
    return workTreeSnapshot(root, repository, () => cachedIndex(repository, this.cache));
  }

  async policyOf(snapshot: Snapshot): Promise<Policy> {
    return this.managed ? loadPolicy(snapshot, this.cache) : PLAIN_FOLDER;
  }

  /** By default the work tree, under its own policy. */
  async view(given?: Snapshot, policy?: Policy): Promise<View> {
    if (!given && !policy && this.watched)
      return this.watched(async () => this.view(await this.workTree()));
    const snapshot = given ?? (await this.workTree());
    return new View(snapshot, policy ?? (await this.policyOf(snapshot)), this.cache);
  }

  notify(...notices: (string | undefined)[]): void {
    for (const notice of notices)
      if (notice && !this.notices.includes(notice)) this.notices.push(notice);
  }

  progress(task: string): (done: number, total: number) => void {
    return (done, total) => this.onProgress?.(task, done, total);
  }

  requireVault(): void {
    if (this.managed) return;
    const advice = 'Run `vault-tools init`, or `vault-tools init --adopt` if it holds notes.';
    throw new VaultError(
      'not_a_vault',
      `${this.root} is not a vault: it has no .vault/. ${advice}`,
    );
  }

  requireRepository(): Repository {
    this.requireVault();
    if (this.repository) return this.repository;
    throw new VaultError(
      'not_a_vault',
      `${this.root} is not in a git repository. Run \`vault-tools init\` there.`,
    );
  }

  /** For what belongs to this clone and must not be lost: the lock and the journals. */
  get stateFolder(): string {
    const { gitDirectory, prefix } = this.requireRepository().location;
    return join(gitDirectory, 'vault-tools', prefix ? digest(prefix).slice(0, 12) : 'root');
  }
}

export function existingFolder(folder: string): string {
  const path = resolve(folder);
  const real = existsSync(path) ? realpathSync.native(path) : undefined;
  if (real !== undefined && statOf(real)?.isDirectory()) return real;
  throw new VaultError('not_found', `There is no folder ${path}.`);
}

/** The search stops at the top of a repository, as git's own does. */
export function vaultAbove(start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (statOf(join(folder, '.vault'))?.isDirectory()) return folder;
    if (existsSync(join(folder, '.git')) || dirname(folder) === folder) return undefined;
  }
}

/** A repository that ignores the whole folder does not hold it. */
export async function repositoryFor(root: string): Promise<Repository | undefined> {
  const repository = await Repository.around(root);
  if (!repository?.location.prefix) return repository;
  return (await ignoredAmong(repository, [''])).length > 0 ? undefined : repository;
}
