import { addTo, mapInBatches, remembered } from '../collections.js';
import { decode } from '../markdown/encoding.js';
import type { FileFacts } from '../markdown/facts.js';
import { toLineFeeds } from '../markdown/position.js';
import type { Cache } from './cache.js';
import {
  derive,
  deriveAll,
  FILE_FACTS,
  identities,
  LOG_FACTS,
  PAGE_FACTS,
  type Derivation,
  type Identity,
} from './derived.js';
import { LinkGraph } from './graph.js';
import { inRaw, isHidden, isLog, isMarkdown } from './layout.js';
import { Page } from './page.js';
import type { Policy } from './policy.js';
import { Resolver } from './resolver.js';
import { isRegular, type Snapshot } from './snapshot.js';

export interface Names {
  identities: ReadonlyMap<string, Identity>;
  /** Paths by the `nameKey` of their title. */
  titles: ReadonlyMap<string, string[]>;
  aliases: ReadonlyMap<string, string[]>;
}

/** A snapshot read under a policy. Everything in it is worked out on first use. */
export class View {
  readonly links = new LinkGraph(this);
  private readonly parsed = new Map<string, Promise<Page>>();
  private readonly measured = new Map<string, Promise<FileFacts>>();
  private readonly lazy: { resolver?: Resolver; pagePaths?: string[]; names?: Promise<Names> } = {};

  constructor(
    readonly snapshot: Snapshot,
    readonly policy: Policy,
    readonly cache: Cache,
  ) {}

  get files(): Snapshot['files'] {
    return this.snapshot.files;
  }

  get resolver(): Resolver {
    return (this.lazy.resolver ??= new Resolver([...this.files.keys()]));
  }

  get pagePaths(): readonly string[] {
    if (this.lazy.pagePaths) return this.lazy.pagePaths;
    const paths: string[] = [];
    this.files.forEach((entry, path) => this.isPage(path, entry) && paths.push(path));
    return (this.lazy.pagePaths = paths.sort());
  }

  /** Markdown that people and agents write: not sources, templates or hidden files. */
  isPage(path: string, entry = this.files.get(path)): boolean {
    if (!isRegular(entry) || !isMarkdown(path) || isHidden(path)) return false;
    const { managed, ignores } = this.policy;
    return !managed || !(inRaw(path) || path.startsWith('templates/') || ignores(path));
  }

  /** Any Markdown file can be read as a page. */
  page(path: string): Promise<Page> {
    return remembered(this.parsed, path, () => this.readPage(path));
  }

  /** Without keeping it, for a pass over more pages than memory should hold. */
  async readPage(path: string): Promise<Page> {
    const facts = await this.derive(
      path,
      this.policy.managed && isLog(path) ? LOG_FACTS : PAGE_FACTS,
    );
    return new Page(path, facts, this.policy.config.fields);
  }

  pages(paths = this.pagePaths): Promise<Page[]> {
    return mapInBatches(paths, (path) => this.page(path));
  }

  fileFacts(path: string): Promise<FileFacts> {
    return remembered(this.measured, path, () => this.derive(path, FILE_FACTS));
  }

  derive<T>(path: string, derivation: Derivation<T>): Promise<T> {
    return derive(this.snapshot, this.cache, path, derivation);
  }

  deriveAll<T>(paths: readonly string[], derivation: Derivation<T>): Promise<T[]> {
    return deriveAll(this.snapshot, this.cache, paths, derivation);
  }

  /** Decoded, with line feeds for line ends. */
  async text(path: string): Promise<string> {
    return toLineFeeds(decode(await this.snapshot.read(path)).text);
  }

  names(): Promise<Names> {
    return (this.lazy.names ??= this.readNames());
  }

  private async readNames(): Promise<Names> {
    const found = await this.deriveAll(this.pagePaths, identities(this.policy.config.fields));
    const names = {
      identities: new Map<string, Identity>(),
      titles: new Map<string, string[]>(),
      aliases: new Map<string, string[]>(),
    };
    const { pagePaths } = this;
    found.forEach((identity, index) => {
      const path = pagePaths[index] ?? '';
      names.identities.set(path, identity);
      if (identity[0] !== '') addTo(names.titles, identity[0], path);
      if (identity.length > 2)
        for (const alias of identity.slice(2)) addTo(names.aliases, alias, path);
    });
    return names;
  }
}
