// Taking a page from one vault to another, with the files that it rests on.
import { VaultError } from '../../errors.js';
import { composePage } from '../../markdown/compose.js';
import { literal } from '../../markdown/escape.js';
import type { Link } from '../../markdown/facts.js';
import { LineTable } from '../../markdown/position.js';
import { retarget } from '../../markdown/retarget.js';
import { applySplices, replace, type Splice } from '../../markdown/splice.js';
import type { Draft } from '../../store/draft.js';
import { listPages } from '../../store/index/entries.js';
import { newProperties } from '../../store/new-page.js';
import { addToList, setProperties, setStatus } from '../../store/pages/properties.js';
import { lastingPage } from '../../store/pages/target.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { runStep, type Step, type StepContext, type WrittenPage } from '../../store/steps.js';
import {
  fileName,
  folderOf,
  idOf,
  inWiki,
  inWikiOrMemory,
  isSkill,
  isSource,
} from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { Origin } from '../../vault/reference.js';
import { GLOBAL } from '../../vault/registry.js';
import { sourceHash } from '../../vault/source-hash.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { copiesOf } from '../ingest/known-sources.js';

export interface PromoteRequest extends WriteOptions {
  ref: string;
  to?: string;
  archive?: boolean;
}

export interface Promoted extends WrittenPage, Written {
  vault: string;
  /** The original, which stays where it was. */
  from: string;
}

export async function promotePage(
  workspace: Workspace,
  origin: Origin,
  request: PromoteRequest,
): Promise<Promoted> {
  const target = await workspace.other(request.to ?? GLOBAL);
  if (target.root === workspace.root)
    throw new VaultError('invalid_input', `The page is in "${target.name}" already.`);
  target.requireWritable();
  const view = await workspace.view();
  const page = await lastingPage({ view, origin }, request);
  const home = { view, name: workspace.registered?.name ?? fileName(workspace.root) };
  const copied = await runStep(target, { root: target.root, cwd: target.root }, request, (step) =>
    planCopy(step, home, page),
  ).finally(() => {
    target.cache.save();
    workspace.notify(...target.notices);
  });
  const markable = workspace.managed && !workspace.readOnly && page.frontmatter.present;
  if (markable && !request.dryRun) {
    const apply = async (draft: Draft): Promise<void> => {
      await setProperties(draft, page.path, { promoted_to: `${target.name}:${copied.path}` });
      if (request.archive) await setStatus(draft, page.path, 'archived');
    };
    const step = { operation: 'promote', title: page.title, path: page.path, apply };
    await runStep(workspace, origin, request, () => Promise.resolve(step));
  }
  return { ...copied, vault: target.name, from: page.path };
}

async function planCopy(
  context: StepContext,
  home: { view: View; name: string },
  page: Page,
): Promise<Step> {
  const { view, naming, workspace } = context;
  const origin = `${home.name}:${page.path}`;
  const path = await freePath(context, page, origin);
  const files = new Map<string, Buffer>();
  for (const one of isSkill(page.path) ? home.view.files.below(folderOf(page.path)) : [])
    if (one !== page.path) files.set(one, await home.view.snapshot.read(one));

  const text = await home.view.exactText(page.path);
  const table = new LineTable(text);
  const sources = new Map<string, string>();
  const splices = new Map<string, Splice | undefined>();
  const leftBehind = new Set<string>();
  for (const { path: linked, link } of await home.view.links.from(page.path)) {
    if (linked === undefined || link.target === '' || files.has(linked)) continue;
    let now = linked === page.path ? path : sources.get(linked);
    if (now === undefined && isSource(linked)) {
      const bytes = await home.view.snapshot.read(linked);
      now = copiesOf(view, bytes)[0] ?? naming.sourcePath(fileName(linked), sourceHash(bytes));
      sources.set(linked, now);
      if (!view.files.has(now)) files.set(now, bytes);
    }
    if (now === undefined && home.view.isPage(linked))
      [now] = (await view.names()).titled((await home.view.page(linked)).title);
    if (now === undefined) leftBehind.add(linked);
    const splice =
      now === undefined
        ? asText(table, link, `${home.name}:${linked}`)
        : retarget(table, link, { target: now });
    splices.set(`${link.line}:${link.column}`, splice);
  }
  if (leftBehind.size > 0)
    workspace.notify(
      `Links to pages that stay behind became text: ${[...leftBehind].slice(0, 10).join(', ')}.`,
    );
  const body = applySplices(
    text,
    [...splices.values()].flatMap((one) => one ?? []),
  );

  const apply = async (draft: Draft): Promise<void> => {
    for (const [one, bytes] of files) draft.put(one, bytes);
    const note = { title: page.title, type: 'note', status: 'active', tags: [] };
    draft.put(
      path,
      page.frontmatter.present ? body : composePage(newProperties(draft, note), body),
    );
    await setProperties(draft, path, { promoted_from: origin });
    if (!inWiki(path)) return;
    await setProperties(draft, path, { updated: draft.day });
    await addToList(draft, path, 'tags', draft.policy.taxonomy.choose([`type/${page.type ?? ''}`]));
    await listPages(draft, [await draft.page(path)]);
  };
  return {
    operation: 'promote',
    title: page.title,
    path,
    details: [`From: ${literal(origin)}`],
    apply,
  };
}

async function freePath(
  { view, naming }: StepContext,
  page: Page,
  origin: string,
): Promise<string> {
  const folder = inWikiOrMemory(page.path) ? folderOf(page.path) : 'memory/notes/';
  const same = folder + fileName(page.path);
  const there = view.isPage(same) ? await view.page(same) : undefined;
  const twin =
    there && (isSkill(same) || there.text('promoted_from') === origin)
      ? same
      : inWiki(folder) && (await naming.titled(page.title));
  if (twin)
    throw new VaultError('exists', `That vault has "${page.title}" already: edit ${twin} there.`);
  return isSkill(same) ? same : naming.pagePath(folder, idOf(page.path), origin);
}

/** The link's words, and where the page is. Undefined where that would break the text around it. */
function asText(table: LineTable, link: Link, ref: string): Splice | undefined {
  if (link.approximate || link.style === 'definition') return undefined;
  if (link.property === undefined)
    return replace(link, `${link.label ?? literal(idOf(link.target))} (${literal(ref)})`);
  const alone = /^(["'])\[\[[^[\]]*\]\]\1$/.test(table.slice(link));
  return alone ? replace(link, JSON.stringify(ref)) : undefined;
}
