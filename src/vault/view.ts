import { addTo, mapInBatches, remembered } from '../collections.js';
import { decode } from '../markdown/encoding.js';
import type { FileFacts } from '../markdown/facts.js';
import { toLineFeeds } from '../markdown/position.js';
import { nameKey } from '../markdown/words.js';
import type { Cache } from './cache.js';
import {
  derive,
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
    return (this.lazy.pagePaths ??= [...this.files.keys()]
      .filter((path) => this.isPage(path))
      .sort());
  }

  /** Markdown that people and agents write: not sources, templates or hidden files. */
  isPage(path: string): boolean {
    if (!isMarkdown(path) || isHidden(path) || !isRegular(this.files.get(path))) return false;
    const { managed, ignores } = this.policy;
    return !managed || !(inRaw(path) || path.startsWith('templates/') || ignores(path));
  }

  /** Any Markdown file can be read as a page. */
  page(path: string): Promise<Page> {
    return remembered(this.parsed, path, async () => {
      const facts = await this.derive(
        path,
        this.policy.managed && isLog(path) ? LOG_FACTS : PAGE_FACTS,
      );
      return new Page(path, facts, this.policy.config.fields);
    });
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

  /** Decoded, with line feeds for line ends. */
  async text(path: string): Promise<string> {
    return toLineFeeds(decode(await this.snapshot.read(path)).text);
  }

  names(): Promise<Names> {
    return (this.lazy.names ??= this.readNames());
  }

  private async readNames(): Promise<Names> {
    const derivation = identities(this.policy.config.fields);
    const found = await mapInBatches(
      this.pagePaths,
      async (path) => [path, await this.derive(path, derivation)] as const,
    );
    const titles = new Map<string, string[]>();
    const aliases = new Map<string, string[]>();
    for (const [path, [title, , ...others]] of found) {
      if (title !== '') addTo(titles, nameKey(title), path);
      for (const alias of others) addTo(aliases, nameKey(alias), path);
    }
    return { identities: new Map(found), titles, aliases };
  }
}
