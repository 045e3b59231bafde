import { addTo, mapInBatches, Recent } from '../collections.js';
import type { Link } from '../markdown/facts.js';
import { ANY_NAME, mentionKey } from '../markdown/mentions.js';
import { sectionsNamed, sectionsOf, type Section } from '../markdown/sections.js';
import { fold } from '../markdown/words.js';
import { INDEX_MENTIONS, MENTIONS } from './derived.js';
import { idOf, INDEX, isGeneratedReport, isHidden, isMarkdown } from './layout.js';
import { Speller } from './nearest.js';
import { isIndexPage } from './page.js';
import type { Resolution } from './resolver.js';
import { isRegular } from './snapshot.js';
import type { View } from './view.js';
import { wordsOfAll, wordsOfSome, type WordTable } from './word-table.js';

export type ResolvedLink = Resolution & { link: Link };

export interface IndexContents {
  /** The index and the sub-indexes reached from it, each with the one that lists it. */
  parts: ReadonlyMap<string, string | undefined>;
  listed: ReadonlySet<string>;
}

const FEW_PAGES = 40;

/** What links to what in one view. */
export class LinkGraph {
  private readonly outgoing = new Recent<Promise<ResolvedLink[]>>();
  private readonly places = new Recent<{ ids: Set<string>; sections: Section[] }>();
  /** The pages whose links have been followed, and what those lead to. */
  private readonly followed = { pages: new Set<string>(), cited: new Set<string>() };
  private askedIfListed = 0;
  private readonly lazy: {
    index?: Promise<IndexContents>;
    mentions?: Promise<WordTable>;
    speller?: Speller;
    indexPages?: Promise<WordTable>;
  } = {};

  constructor(private readonly view: View) {}

  async resolve(target: string, from: string): Promise<Resolution> {
    const file = this.view.resolver.resolve(target, from);
    if (file.status !== 'missing') return file;
    const names = await this.view.names();
    const candidates = [...new Set([...names.titled(target), ...names.aliased(target)])];
    return candidates[0] === undefined
      ? file
      : { status: 'alias', path: candidates[0], candidates };
  }

  from(path: string): Promise<ResolvedLink[]> {
    return this.outgoing.get(path, async () => {
      const page = await this.view.page(path);
      const { resolver } = this.view;
      const resolved: ResolvedLink[] = [];
      for (const link of page.facts.links) {
        const file = resolver.resolve(link.target, path);
        if (file.status === 'resolved')
          resolved.push({ status: file.status, path: file.path, link });
        else resolved.push({ ...(await this.resolve(link.target, path)), link });
      }
      if (!page.structural && !isGeneratedReport(path) && this.view.isPage(path)) {
        for (const one of resolved)
          if (one.path && one.path !== path) this.followed.cited.add(one.path);
      }
      this.followed.pages.add(path);
      return resolved;
    });
  }

  /** Whether the heading or block exists. Only Markdown is looked into. */
  async hasAnchor(path: string, fragment: string): Promise<boolean> {
    if (fragment === '' || !isMarkdown(path) || !isRegular(this.view.files.get(path))) return true;
    const { anchors, headings, unreadable, prose } = (await this.view.page(path)).facts;
    const { ids, sections } = this.places.get(path, () => ({
      ids: new Set(anchors.map(fold)),
      sections: sectionsOf(headings, 0),
    }));
    if (unreadable !== undefined || prose === '' || ids.has(fold(fragment))) return true;
    if (fragment.startsWith('^')) return false;
    // GitHub numbers the anchors of repeated headings from the second on.
    const [, repeated = '', count] = /^(.*)-(\d+)$/.exec(fragment) ?? [];
    return (
      sectionsNamed(sections, fragment).length > 0 ||
      sectionsNamed(sections, repeated).length > Number(count)
    );
  }

  /** The pages that may link to one of these paths or titles. No other page does. */
  async mentioning(names: Iterable<string>): Promise<string[]> {
    const keys = new Set(Array.from(names, mentionKey));
    if (keys.size === 0) return [];
    keys.add(ANY_NAME);
    const mentions = await (this.lazy.mentions ??= wordsOfAll(this.view, MENTIONS));
    return [...new Set([...keys].flatMap((key) => mentions.holding(key)))].sort();
  }

  /** As `mentioning`, for every name that these files go by. */
  async mayLinkTo(paths: readonly string[]): Promise<string[]> {
    const names = await this.view.names();
    return this.mentioning(paths.flatMap((path) => [path, ...names.of(path)]));
  }

  /** The links to a file, by the page that they stand in. The index and logs are left out. */
  async to(path: string): Promise<Map<string, Link[]>> {
    const found = new Map<string, Link[]>();
    for (const { path: from, structural } of await this.view.pages(await this.mayLinkTo([path]))) {
      if (from === path || structural || isGeneratedReport(from)) continue;
      for (const one of await this.from(from)) if (one.path === path) addTo(found, from, one.link);
    }
    return found;
  }

  /** The files that some other page links to, the index, logs and reports aside. */
  async cited(): Promise<ReadonlySet<string>> {
    const due = this.view.pagePaths.filter((path) => !this.followed.pages.has(path));
    await mapInBatches(due, async (path) => (await this.from(path)).length);
    return this.followed.cited;
  }

  /** For a few pages it climbs from the page to the index; for many it reads the whole index. */
  async isListed(path: string, climbed: readonly string[] = []): Promise<boolean> {
    if (this.lazy.index || ++this.askedIfListed > FEW_PAGES)
      return (await this.index()).listed.has(path);
    const keys = [ANY_NAME, ...[path, ...(await this.view.names()).of(path)].map(mentionKey)];
    const mentions = await (this.lazy.indexPages ??= this.indexPages());
    for (const part of new Set(keys.flatMap((key) => mentions.holding(key)))) {
      if (part === path || climbed.includes(part)) continue;
      if (!(await this.linksInBody(part, path, keys))) continue;
      if (part === INDEX || (await this.isListed(part, [...climbed, path]))) return true;
    }
    return false;
  }

  private async indexPages(): Promise<WordTable> {
    const typed = (await this.view.names()).ofType('index');
    const paths = [...new Set([INDEX, ...typed])].filter(
      (path) => this.view.isPage(path) && isIndexPage(path, 'index'),
    );
    return wordsOfSome(this.view, INDEX_MENTIONS, paths);
  }

  private async linksInBody(from: string, to: string, keys: readonly string[]): Promise<boolean> {
    const { links } = (await this.view.page(from)).facts;
    const inBody = links.filter(({ property }) => property === undefined);
    if (inBody.some(({ target }) => target === to)) return true;
    for (const { target } of inBody.filter((link) => keys.includes(mentionKey(link.target)))) {
      if ((await this.resolve(target, from)).path === to) return true;
    }
    return false;
  }

  index(): Promise<IndexContents> {
    return (this.lazy.index ??= (async () => {
      const indexes = new Set((await this.view.names()).ofType('index'));
      const parts = new Map<string, string | undefined>(
        this.view.isPage(INDEX) ? [[INDEX, undefined]] : [],
      );
      const listed = new Set<string>();
      for (const part of parts.keys()) {
        for (const { target, property } of (await this.view.readPage(part)).facts.links) {
          const { path } = await this.resolve(target, part);
          if (path === undefined || path === part || property !== undefined) continue;
          listed.add(path);
          if (!parts.has(path) && indexes.has(path) && isIndexPage(path, 'index'))
            parts.set(path, part);
        }
      }
      return { parts, listed };
    })());
  }

  /** The file that a missing target was probably meant to be. */
  async nearest(target: string): Promise<string | undefined> {
    const { view } = this;
    const { identities } = await view.names();
    this.lazy.speller ??= new Speller([
      ...view.pagePaths
        .concat(view.files.where((path, entry) => !isHidden(path) && !view.isPage(path, entry)))
        .map((path) => [idOf(path), path] as const),
      ...identities.rows.flatMap(([path, [title]]) => (title ? [[title, path] as const] : [])),
    ]);
    return this.lazy.speller.nearest(idOf(target));
  }
}
