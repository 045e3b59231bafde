import { addTo, remembered } from '../collections.js';
import type { Link } from '../markdown/facts.js';
import { ANY_NAME, mentionKey } from '../markdown/mentions.js';
import { sectionsNamed, sectionsOf, type Section } from '../markdown/sections.js';
import { fold, nameKey } from '../markdown/words.js';
import { INDEX_MENTIONS, MENTIONS } from './derived.js';
import { idOf, INDEX, isGeneratedReport, isHidden, isMarkdown } from './layout.js';
import { Speller } from './nearest.js';
import { isIndexPage } from './page.js';
import type { Resolution } from './resolver.js';
import { isRegular } from './snapshot.js';
import type { View } from './view.js';

export type ResolvedLink = Resolution & { link: Link };

export interface IndexContents {
  /** The index and the sub-indexes reached from it, each with the one that lists it. */
  parts: ReadonlyMap<string, string | undefined>;
  listed: ReadonlySet<string>;
}

const FEW_PAGES = 40;

/** What links to what in one view. */
export class LinkGraph {
  private readonly outgoing = new Map<string, Promise<ResolvedLink[]>>();
  private readonly sections = new Map<string, Section[]>();
  private askedIfListed = 0;
  private readonly lazy: {
    index?: Promise<IndexContents>;
    cited?: Promise<Set<string>>;
    speller?: Speller;
    indexPages?: Promise<{ paths: string[]; mentions: string[][] }>;
  } = {};

  constructor(private readonly view: View) {}

  async resolve(target: string, from: string): Promise<Resolution> {
    const file = this.view.resolver.resolve(target, from);
    if (file.status !== 'missing') return file;
    const { titles, aliases } = await this.view.names();
    const key = nameKey(target);
    const candidates = [...new Set([...(titles.get(key) ?? []), ...(aliases.get(key) ?? [])])];
    return candidates[0] === undefined
      ? file
      : { status: 'alias', path: candidates[0], candidates };
  }

  from(path: string): Promise<ResolvedLink[]> {
    return remembered(this.outgoing, path, async () => {
      const resolved: ResolvedLink[] = [];
      for (const link of (await this.view.page(path)).facts.links) {
        const file = this.view.resolver.resolve(link.target, path);
        if (file.status === 'resolved')
          resolved.push({ status: file.status, path: file.path, link });
        else resolved.push({ ...(await this.resolve(link.target, path)), link });
      }
      return resolved;
    });
  }

  /** Whether the heading or block exists. Only Markdown is looked into. */
  async hasAnchor(path: string, fragment: string): Promise<boolean> {
    if (fragment === '' || !isMarkdown(path) || !isRegular(this.view.files.get(path))) return true;
    const page = await this.view.page(path);
    const { anchors, headings, unreadable, prose } = page.facts;
    const unparsed = unreadable !== undefined || prose === '';
    if (unparsed || anchors.some((anchor) => fold(anchor) === fold(fragment))) return true;
    if (fragment.startsWith('^')) return false;
    const sections = remembered(this.sections, path, () => sectionsOf(headings, 0));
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
    const { pagePaths } = this.view;
    const mentions = await this.view.deriveAll(pagePaths, MENTIONS);
    return pagePaths.filter((_, index) => mentions[index]?.some((key) => keys.has(key)));
  }

  /** As `mentioning`, for every name that these files go by. */
  async mayLinkTo(paths: readonly string[]): Promise<string[]> {
    const { identities } = await this.view.names();
    return this.mentioning(
      paths.flatMap((path) => [
        path,
        ...(identities.get(path) ?? []).filter((name, at) => name !== '' && at !== 1),
      ]),
    );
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
  cited(): Promise<ReadonlySet<string>> {
    return (this.lazy.cited ??= (async () => {
      const cited = new Set<string>();
      for (const page of await this.view.pages()) {
        if (page.structural || isGeneratedReport(page.path)) continue;
        for (const { path } of await this.from(page.path))
          if (path && path !== page.path) cited.add(path);
      }
      return cited;
    })());
  }

  /** For a few pages it climbs from the page to the index; for many it reads the whole index. */
  async isListed(path: string, climbed: readonly string[] = []): Promise<boolean> {
    if (this.lazy.index || ++this.askedIfListed > FEW_PAGES)
      return (await this.index()).listed.has(path);
    const { identities } = await this.view.names();
    const { paths, mentions } = await (this.lazy.indexPages ??= this.indexPages());
    const [title = '', , ...aliases] = identities.get(path) ?? [];
    const keys = [ANY_NAME, ...[path, title, ...aliases].map(mentionKey)];
    for (const [at, part] of paths.entries()) {
      if (
        part === path ||
        climbed.includes(part) ||
        !keys.some((key) => mentions[at]?.includes(key))
      )
        continue;
      if (!(await this.linksInBody(part, path, keys))) continue;
      if (part === INDEX || (await this.isListed(part, [...climbed, path]))) return true;
    }
    return false;
  }

  private async indexPages(): Promise<{ paths: string[]; mentions: string[][] }> {
    const paths: string[] = [];
    (await this.view.names()).identities.forEach(
      (identity, path) => isIndexPage(path, identity[1]) && paths.push(path),
    );
    return { paths, mentions: await this.view.deriveAll(paths, INDEX_MENTIONS) };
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
      const { identities } = await this.view.names();
      const parts = new Map<string, string | undefined>(
        this.view.isPage(INDEX) ? [[INDEX, undefined]] : [],
      );
      const listed = new Set<string>();
      for (const part of parts.keys()) {
        for (const { path, link } of await this.from(part)) {
          if (path === undefined || path === part || link.property !== undefined) continue;
          listed.add(path);
          if (!parts.has(path) && isIndexPage(path, identities.get(path)?.[1]))
            parts.set(path, part);
        }
      }
      return { parts, listed };
    })());
  }

  /** The file that a missing target was probably meant to be. */
  async nearest(target: string): Promise<string | undefined> {
    const { identities } = await this.view.names();
    this.lazy.speller ??= new Speller([
      ...[...identities.keys()].map((path) => [idOf(path), path] as const),
      ...[...this.view.files.keys()].flatMap((path) =>
        isHidden(path) || identities.has(path) ? [] : [[idOf(path), path] as const],
      ),
      ...[...identities].flatMap(([path, [title]]) => (title ? [[title, path] as const] : [])),
    ]);
    return this.lazy.speller.nearest(idOf(target));
  }
}
