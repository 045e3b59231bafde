import { mapInBatches, Recent } from '../collections.js';
import { decode } from '../markdown/encoding.js';
import type { FileFacts } from '../markdown/facts.js';
import { withoutSecrets } from '../markdown/hazards/secrets.js';
import { toLineFeeds } from '../markdown/position.js';
import type { Cache } from './cache.js';
import { derive, FILE_FACTS, LOG_FACTS, PAGE_FACTS, type Derivation } from './derived.js';
import { LinkGraph } from './graph.js';
import { inRaw, isHidden, isLog, isMarkdown } from './layout.js';
import { identities, Names } from './names.js';
import { Page } from './page.js';
import type { Policy } from './policy.js';
import { Resolver } from './resolver.js';
import { allowing } from './safeguards.js';
import type { Screen } from './screen.js';
import { isRegular, type Snapshot } from './snapshot.js';
import { wordsOfAll } from './word-table.js';

/** A snapshot read under a policy. Everything in it is worked out on first use. */
export class View {
  readonly links = new LinkGraph(this);
  private readonly parsed = new Recent<Promise<Page>>();
  private readonly measured = new Recent<Promise<FileFacts>>();
  private readonly lazy: { resolver?: Resolver; pagePaths?: string[]; names?: Promise<Names> } = {};

  constructor(
    readonly snapshot: Snapshot,
    readonly policy: Policy,
    readonly cache: Cache,
    /** Set if the caller is not shown all of it. */
    readonly screen?: Screen,
  ) {}

  get whole(): View {
    return this.screen?.whole ?? this;
  }

  get files(): Snapshot['files'] {
    return this.snapshot.files;
  }

  get resolver(): Resolver {
    return (this.lazy.resolver ??= Resolver.of(this.files.paths));
  }

  get pagePaths(): readonly string[] {
    return (this.lazy.pagePaths ??= this.files.where((path, entry) => this.isPage(path, entry)));
  }

  /** Markdown that people and agents write: not sources, templates or hidden files. */
  isPage(path: string, entry = this.files.get(path)): boolean {
    if (!isRegular(entry) || !isMarkdown(path) || isHidden(path) || this.policy.code) return false;
    const { managed, ignores } = this.policy;
    return !managed || !(inRaw(path) || path.startsWith('templates/') || ignores(path));
  }

  /** Any Markdown file can be read as a page. */
  page(path: string): Promise<Page> {
    return this.parsed.get(path, () => this.readPage(path));
  }

  /** Without keeping it. */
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
    return this.measured.get(path, () => this.derive(path, FILE_FACTS));
  }

  derive<T>(path: string, derivation: Derivation<T>): Promise<T> {
    return derive(this.snapshot, this.cache, path, derivation);
  }

  /** Decoded, with line feeds for line ends, and with its secrets masked. */
  async text(path: string): Promise<string> {
    return withoutSecrets(await this.exactText(path), allowing(this.policy, 'secret'));
  }

  /** For what compares text, or writes it somewhere else. */
  async exactText(path: string): Promise<string> {
    return toLineFeeds(decode(await this.snapshot.read(path)).text);
  }

  names(): Promise<Names> {
    return (this.lazy.names ??= wordsOfAll(this, identities(this.policy.config.fields)).then(
      (table) => new Names(table),
    ));
  }
}
