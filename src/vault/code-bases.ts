// The code repositories that a vault is about. Nothing is ever written into one.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { remembered } from '../collections.js';
import { remoteKeysAt } from '../git/addresses.js';
import { isInside, Repository } from '../git/repository.js';
import { records } from '../git/run.js';
import { Cache, digest } from './cache.js';
import { pathFrom } from './disk.js';
import { projectVault, realPath, repositoryAbove } from './locate.js';
import { PLAIN_FOLDER } from './policy.js';
import { findRegistered, type Registered } from './registry.js';
import { isDeniedPath } from './safeguards.js';
import { userFolder } from './user-folders.js';
import { View } from './view.js';
import { cachedIndex, folderSnapshot, workTreeSnapshot } from './work-tree.js';

const GENERATED =
  /(^|\/)(node_modules\/|(package-lock\.json|pnpm-lock\.yaml|go\.sum|[^/]+\.lock)$)|\.(min\.(js|css)|map)$/;
const VAULT_PARTS = ['.vault/', '.obsidian/', 'raw/', 'wiki/', 'memory/'];

export interface CodeBase {
  /** As links name it. Undefined for the repository that holds the vault. */
  repo?: string;
  top: string;
  view: View;
}

export interface Surroundings {
  root: string;
  /** The top of the repository that holds the vault. */
  holder: string;
  cwd: string;
  /** The vault's own entry, and those that the caller may use. */
  registered?: Registered;
  registry: readonly Registered[];
}

export class CodeBases {
  private readonly opened = new Map<string, Promise<View>>();
  private readonly caches: Cache[] = [];

  constructor(private readonly around: Surroundings) {}

  /** The one that the caller stands in, or else the first that the vault is known to be about. */
  async usual(): Promise<CodeBase> {
    const { cwd, holder } = this.around;
    const others = await this.others();
    const top = others.find((one) => isInside(one, realPath(cwd))) ?? others[0] ?? holder;
    return {
      repo: top === holder ? undefined : await nameOf(top),
      top,
      view: await this.open(top),
    };
  }

  /** Undefined if this machine does not have it. */
  async named(repo: string | undefined): Promise<CodeBase | undefined> {
    let top = repo === undefined ? this.around.holder : undefined;
    for (const one of top ? [] : await this.others())
      if ((await nameOf(one)) === repo?.toLowerCase()) top ??= one;
    top ??= findRegistered(this.around.registry, repo ?? '')?.path;
    return top !== undefined && existsSync(top)
      ? { repo: repo?.toLowerCase(), top: realPath(top), view: await this.open(realPath(top)) }
      : undefined;
  }

  save(): void {
    for (const cache of this.caches) cache.save();
  }

  private async others(): Promise<string[]> {
    const { root, holder, cwd, registered, registry } = this.around;
    const here = repositoryAbove(realPath(cwd));
    const isOurs =
      here !== undefined &&
      here !== holder &&
      (await projectVault(here, registry).then(realPath, () => '')) === root;
    const studied = existsSync(join(root, 'code', '.git')) ? join(root, 'code') : [];
    return [
      isOurs ? here : [],
      studied,
      registered?.projects?.filter(existsSync).map(realPath) ?? [],
    ]
      .flat()
      .filter((top) => top !== holder);
  }

  private open(top: string): Promise<View> {
    return remembered(this.opened, top, async () => {
      const cache = new Cache(join(userFolder('cache'), 'code', digest(top).slice(0, 16)));
      this.caches.push(cache);
      const repository = await Repository.around(top);
      const [snapshot, listed] = await Promise.all([
        repository
          ? workTreeSnapshot(top, repository, () => cachedIndex(repository, cache))
          : folderSnapshot(top),
        // git goes on tracking a file that was added before it was ignored.
        repository?.run([
          '-C',
          top,
          'ls-files',
          '-z',
          '--cached',
          '--ignored',
          '--exclude-standard',
        ]),
      ]);
      const inner = pathFrom(top, this.around.root);
      const folders =
        inner === ''
          ? VAULT_PARTS
          : isInside(top, this.around.root)
            ? [`${inner}/`]
            : VAULT_PARTS.slice(0, 1);
      const ignored = new Set(records(listed ?? ''));
      const ignores = (path: string): boolean =>
        ignored.has(path) ||
        folders.some((folder) => path.startsWith(folder)) ||
        GENERATED.test(path) ||
        isDeniedPath(path);
      return new View(
        snapshot,
        {
          ...PLAIN_FOLDER,
          code: true,
          ignores,
          config: { ...PLAIN_FOLDER.config, ignore: [...folders, ...ignored] },
        },
        cache,
      );
    });
  }
}

const names = new Map<string, Promise<string>>();

/** From its remote, so that it is the same in every teammate's clone. */
function nameOf(top: string): Promise<string> {
  return remembered(names, top, async () =>
    basename((await remoteKeysAt(top))[0] ?? top)
      .toLowerCase()
      .replace(/[^\w.-]+/g, '-')
      .padEnd(2, '_'),
  );
}
