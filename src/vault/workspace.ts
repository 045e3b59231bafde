import { join } from 'node:path';
import { remembered } from '../collections.js';
import { toVaultError, VaultError } from '../errors.js';
import { ignoredAmong } from '../git/ignores.js';
import { Repository } from '../git/repository.js';
import { readSettings } from '../git/settings.js';
import { gitUser } from './actor.js';
import type { Member } from './access/rights.js';
import { Cache, digest } from './cache.js';
import type { CodeBases } from './code-bases.js';
import { CACHE, FACTS } from './layout.js';
import { loadPolicy, PLAIN_FOLDER, type Policy } from './policy.js';
import type { Snapshot } from './snapshot.js';
import { View } from './view.js';
import { WorkTreeWatch, type Held } from './watch.js';
import { existingFolder, folderOfVault, realPath, registeredAround, vaultAbove } from './locate.js';
import {
  findRegistered,
  GLOBAL,
  loadRegistry,
  type Registry,
  PROJECT,
  requireRegistered,
  type Registered,
} from './registry.js';
import { screen } from './screen.js';
import { userFolder } from './user-folders.js';
import { cachedIndex, folderSnapshot, workTreeSnapshot, steadied } from './work-tree.js';

/** What outlives one call, by the vault's folder. Only a call that writes nothing may use `watches`. */
export interface Keeping {
  caches?: Map<string, Cache>;
  watches?: Map<string, WorkTreeWatch>;
  /** The vault as it was before the write that is under way. */
  pinned?: Map<string, Held>;
  /** Runs around each write, under the lock. */
  aroundWrite?: <T>(write: () => Promise<T>) => Promise<T>;
}

export interface Opening extends Keeping {
  /** The names of the other vaults that the caller may use. By default, all that are registered. */
  reach?: readonly string[];
}

/** A vault on disk, or a plain folder of Markdown, into which nothing is ever written. */
export class Workspace {
  /** What the caller should be told beside the result. */
  readonly notices: string[] = [];
  /** The kinds of personal data that this call took out. */
  readonly redactions: string[] = [];
  /** Who is calling, if that was stated. */
  actor?: string;
  /** Set when the call comes through a server. Then the access rules apply. */
  member?: Member;
  /** Ties together what one call leaves in the journal and in git. */
  correlation?: string;
  /** What the journal is to keep of a question. */
  question?: { text?: string; results: string[]; narrowed?: boolean; guessed?: boolean };
  /** The call looks after the files, and shows no fact's text. */
  seesAllFacts = false;
  onProgress?: (task: string, done: number, total: number) => void;
  /** Its entry in the user's registry. */
  registered?: Registered;
  /** Why nothing may be written to it, not even a cache. */
  readOnly?: VaultError;
  /** The caller named this vault, and wants no other. */
  picked = false;
  /** Where the caller stands. */
  cwd?: string;
  private bases?: CodeBases;
  private opening: Opening = {};
  private registry: Registry = { all: [] };
  private watched?: (read: () => Promise<View>) => Promise<View>;

  constructor(
    readonly root: string,
    readonly managed: boolean,
    readonly repository: Repository | undefined,
    readonly cache: Cache,
  ) {}

  /** The vault at or above `folder`, or else the folder itself. */
  static async open(
    folder: string,
    opening: Opening = {},
    registry = loadRegistry(),
  ): Promise<Workspace> {
    const { caches, watches } = opening;
    const start = existingFolder(folder);
    const vault = vaultAbove(start);
    const root = vault ?? start;
    const around = registeredAround(registry.all, root);
    const registered = around && realPath(around.path) === root ? around : undefined;
    const readOnly = registry.broken ?? refusalFor(around);
    const apart = join(userFolder('cache'), 'vaults', digest(root).slice(0, 16));
    const kept = vault && !readOnly ? join(vault, CACHE) : (vault ?? registered) && apart;
    const newCache = (): Cache => new Cache(kept);
    const cache = caches ? remembered(caches, kept ?? '', newCache) : newCache();
    const watch = watches && remembered(watches, root, () => new WorkTreeWatch(root));
    const held = opening.pinned?.get(root) ?? (await watch?.held());
    const repository = held
      ? held.repository
      : vault === undefined
        ? undefined
        : await repositoryFor(root);
    const workspace = new Workspace(root, vault !== undefined, repository, cache);
    workspace.watched = watch && (async (read) => held?.view ?? watch.read(repository, read));
    return Object.assign(workspace, { registered, readOnly, opening, registry });
  }

  get name(): string {
    return this.registered?.name ?? PROJECT;
  }

  /** A registered vault. Whoever opens one saves its cache. */
  async other(name: string): Promise<Workspace> {
    const { opening, registry } = this;
    const entry = reachable(registry, name, opening.reach);
    const other = await Workspace.open(folderOfVault(entry), opening, registry);
    return Object.assign(other, { actor: this.actor, correlation: this.correlation });
  }

  /** Asks the global vault too, if there is one beside this. Its failure is only a notice. */
  async inGlobal<T>(ask: (global: Workspace) => Promise<T>): Promise<T | undefined> {
    const entry = findRegistered(this.registry.all, GLOBAL);
    const reached = this.opening.reach?.includes(GLOBAL) ?? true;
    if (!entry || !reached || this.picked || entry === this.registered) return undefined;
    let global: Workspace | undefined;
    try {
      return await ask((global = await this.other(GLOBAL)));
    } catch (error) {
      this.notify(`The global vault was left out. ${toVaultError(error).message}`);
      return undefined;
    } finally {
      global?.cache.save();
    }
  }

  aroundWrite<T>(write: () => Promise<T>): Promise<T> {
    return this.opening.aroundWrite?.(write) ?? write();
  }

  async codeBases(): Promise<CodeBases> {
    const { CodeBases } = await import('./code-bases.js');
    const { root, registered, cwd = root, opening } = this;
    const registry = this.registry.all.filter(
      (one) => one === registered || (opening.reach?.includes(one.name) ?? true),
    );
    return (this.bases ??= new CodeBases({
      root,
      holder: this.repository?.location.top ?? root,
      cwd,
      registered,
      registry,
    }));
  }

  saveCaches(): void {
    this.cache.save();
    this.bases?.save();
  }

  requireWritable(): void {
    if (this.readOnly) throw this.readOnly;
  }

  async workTree(): Promise<Snapshot> {
    const { root, repository } = this;
    if (!repository) return folderSnapshot(root);
    const snapshot = await workTreeSnapshot(root, repository, () =>
      cachedIndex(repository, this.cache),
    );
    return this.opening.aroundWrite ? steadied(snapshot, repository) : snapshot;
  }

  async policyOf(snapshot: Snapshot): Promise<Policy> {
    return this.managed ? loadPolicy(snapshot, this.cache) : PLAIN_FOLDER;
  }

  /** What the caller may see of the work tree, or of an earlier version. */
  async view(given?: Snapshot, policy?: Policy): Promise<View> {
    const view = await this.wholeView(given, policy);
    if (!given || (!this.member && view.files.below(FACTS).length === 0))
      return this.screened(view);
    // The past goes by today's rules. What is hidden, expired or forgotten today is not to be had from there.
    const present = await this.view();
    const rights = present.screen?.rights;
    const changes = rights?.restricted
      ? await (await import('./difference.js')).differences(view, present.whole)
      : [];
    const today = new Map(changes.map(({ from, path }) => [from, path]));
    const also = (rights?.restricted ? view.files.paths : view.files.below(FACTS)).filter(
      (path) => !present.files.has(today.get(path) ?? path),
    );
    return screen(view, { rights, also });
  }

  async screened(view: View): Promise<View> {
    const rights =
      this.member &&
      (await (await import('./access/rights.js')).rightsOf(view.policy, this.member));
    const seesAll = this.seesAllFacts && (rights?.admin ?? true);
    return screen(view, { rights, name: seesAll ? undefined : () => this.reader() });
  }

  /** As stated, or else whoever git knows. */
  async reader(): Promise<string> {
    return this.actor ?? gitUser(this.repository && (await readSettings(this.repository)));
  }

  /** By default the work tree, under its own policy. For what writes or judges, and not for what shows. */
  async wholeView(given?: Snapshot, policy?: Policy): Promise<View> {
    if (!given && !policy && this.watched)
      return this.watched(async () => this.wholeView(await this.workTree()));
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
    const advice =
      'Run `vault-tools init`, or `vault-tools init --adopt` if it holds notes. If its vault is elsewhere, name that with -C, or once with `vault-tools vaults add NAME DIR --project .`';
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

/** A repository that ignores the whole folder does not hold it. */
export async function repositoryFor(root: string): Promise<Repository | undefined> {
  const repository = await Repository.around(root);
  if (!repository?.location.prefix) return repository;
  return (await ignoredAmong(repository, [''])).length > 0 ? undefined : repository;
}

export function refusalFor(entry: Registered | undefined): VaultError | undefined {
  if (entry?.access !== 'read') return undefined;
  return new VaultError(
    'read_only',
    `The vault "${entry.name}" is read-only, so nothing was changed. A person allows writing with \`vault-tools vaults add ${entry.name} DIR --access write\`.`,
  );
}

export function reachable(
  { all, broken }: Registry,
  name: string,
  reach: Opening['reach'],
): Registered {
  if (broken) throw broken;
  const allowed = reach?.flatMap((one) => findRegistered(all, one) ?? []) ?? all;
  if (reach && !reach.includes(name) && !findRegistered(allowed, name)) {
    const names = [PROJECT, ...allowed.map((one) => one.name)].join(', ');
    throw new VaultError(
      'outside_vault',
      `There is no vault "${name}" within reach. Use: ${names}.`,
    );
  }
  return requireRegistered(allowed, name);
}
