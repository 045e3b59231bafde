// Keeping every link's target while pages, or parts of them, go elsewhere.
import { posix } from 'node:path';
import type { Link } from '../../markdown/facts.js';
import { LineTable } from '../../markdown/position.js';
import { retarget, type Retargeting } from '../../markdown/retarget.js';
import type { Splice } from '../../markdown/splice.js';
import type { ResolvedLink } from '../../vault/graph.js';
import { AGENT_FILES, fileName, folderOf, isMarkdown } from '../../vault/layout.js';
import { Resolver } from '../../vault/resolver.js';
import type { View } from '../../vault/view.js';
import type { Draft } from '../draft.js';

export interface Rearrangement {
  added: readonly string[];
  removed: readonly string[];
  /** The file in which this link, now in `path`, will stand. */
  home(path: string, link: Link): string;
  /** The file to which this link, which now leads to `target`, must then lead. */
  destination(target: string, link: Link, from: string): string;
  /** The fragment that a link to `target` needs at its new destination, if not its own. */
  fragment?(target: string, link: Link): string | undefined;
  /** A link without a label keeps showing its old name. */
  keepShownText?: boolean;
}

export class Relinker {
  private readonly after: Resolver;

  constructor(
    private readonly before: View,
    private readonly plan: Rearrangement,
  ) {
    const gone = new Set(plan.removed);
    this.after = new Resolver([
      ...before.files.paths.filter((path) => !gone.has(path)),
      ...plan.added,
    ]);
  }

  /** Rewrites links in place, before any text is moved. Line numbers do not change. Returns the pages changed. */
  async rewrite(draft: Draft, subject: string): Promise<string[]> {
    const page = this.before.isPage(subject) ? await this.before.page(subject) : undefined;
    const names = [
      subject,
      ...this.plan.added,
      ...(page?.list('title') ?? []),
      ...(page?.list('aliases') ?? []),
    ];
    const candidates = new Set([
      ...(page ? [subject] : []),
      ...(await this.before.links.mentioning(names)),
    ]);
    const changed: string[] = [];
    for (const path of [...candidates].filter((one) => !AGENT_FILES.includes(one))) {
      const splices = await this.splicesFor(path, await draft.text(path));
      await draft.relink(path, splices);
      if (splices.length > 0) changed.push(path);
    }
    return changed;
  }

  async splicesFor(path: string, text: string): Promise<Splice[]> {
    const table = new LineTable(text);
    return (await this.before.links.from(path)).flatMap((resolved) => {
      const to = this.retargeting(path, resolved);
      return (to && retarget(table, resolved.link, to)) ?? [];
    });
  }

  private retargeting(
    path: string,
    { status, path: target, link }: ResolvedLink,
  ): Retargeting | undefined {
    if (target === undefined) return undefined;
    const [home, wanted] = [this.plan.home(path, link), this.plan.destination(target, link, path)];
    const now = this.after.resolve(link.target, home);
    // A link by title or alias follows its page, unless a file takes that name.
    if (
      status === 'alias' &&
      now.status === 'missing' &&
      (wanted === target || this.plan.removed.includes(target))
    )
      return undefined;
    const fragment = wanted === target ? undefined : this.plan.fragment?.(target, link);
    const holds = now.path === wanted && (now.status === 'resolved' || status === 'ambiguous');
    if (holds) return fragment === undefined ? undefined : { target: link.target, fragment };
    const renamed = fileName(wanted) !== fileName(target) && link.target !== '';
    const label =
      status === 'alias' || (this.plan.keepShownText && renamed && !link.target.includes('/'))
        ? link.target
        : undefined;
    return {
      target: this.spelling(link, target, wanted, home),
      fragment,
      label: link.property === undefined ? label : undefined,
    };
  }

  /** The first form that leads there for certain, starting with the one that the link had. */
  private spelling(
    { style, target: typed }: Link,
    old: string,
    wanted: string,
    home: string,
  ): string {
    const full =
      isMarkdown(wanted) && !isMarkdown(typed) && (style === 'wiki' || typed !== '')
        ? wanted.slice(0, -3)
        : wanted;
    const relative = posix.relative(`/${folderOf(home)}`, `/${full}`);
    const dotted = relative.startsWith('../') ? relative : `./${relative}`;
    const fromRoot = typed.includes('/') && old.toLowerCase().startsWith(typed.toLowerCase());
    const preferred = typed.startsWith('/')
      ? [`/${full}`]
      : /^\.\.?\//.test(typed) && (style === 'wiki' || typed.startsWith('./'))
        ? [dotted]
        : style !== 'wiki' && !fromRoot
          ? [relative, dotted]
          : typed.includes('/') || this.after.named(fileName(wanted)).length > 1
            ? []
            : [fileName(full)];
    const leadsThere = (form: string): boolean => {
      const found = this.after.resolve(form, home);
      return found.status === 'resolved' && found.path === wanted;
    };
    return [...preferred, full].find(leadsThere) ?? wanted;
  }
}

/** Renames a file, and rewrites every link that would otherwise lead elsewhere. Returns the pages changed. */
export async function movePage(draft: Draft, from: string, to: string): Promise<string[]> {
  const mode = draft.view.files.get(from)?.mode;
  await draft.read(from);
  const moved = (path: string): string => (path === from ? to : path);
  const changed = await new Relinker(draft.view, {
    added: [to],
    removed: [from],
    home: moved,
    destination: moved,
  }).rewrite(draft, from);
  draft.put(to, await draft.read(from), mode);
  draft.remove(from);
  return changed.map(moved);
}
