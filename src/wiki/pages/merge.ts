import { VaultError } from '../../errors.js';
import { anchorText, linkTo, literal } from '../../markdown/escape.js';
import type { Link } from '../../markdown/facts.js';
import { fencesIn } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { unsetProperty } from '../../markdown/property-edits.js';
import { sectionsNamed, sectionsOf } from '../../markdown/sections.js';
import { applySplices, type Splice } from '../../markdown/splice.js';
import type { Draft } from '../../store/draft.js';
import { changePage } from '../../store/pages/change.js';
import { addToList, editFrontmatter, setStatus } from '../../store/pages/properties.js';
import { Relinker } from '../../store/pages/relink.js';
import { lastingPage, type Target } from '../../store/pages/target.js';
import type { Step, StepContext } from '../../store/steps.js';
import { citationsOf } from '../../vault/citations.js';
import { INDEX, isIndexPartName } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { appendTo, regionOf } from '../../store/pages/body-edits.js';
import { withOwnLabels } from './definitions.js';
import { relate } from '../../store/pages/relations.js';

export async function planMerge(
  context: StepContext,
  request: Target & { into: string; once?: boolean },
): Promise<Step<{ from: string }>> {
  const [from, into] = [
    await lastingPage(context, request),
    await lastingPage(context, { ref: request.into }),
  ];
  if (from.path === into.path)
    throw new VaultError('invalid_input', 'A page cannot be merged into itself.');
  if (into.retired)
    throw new VaultError(
      'invalid_input',
      `${into.path} is ${into.status ?? ''}. Merge into the page that is to live on.`,
    );
  const apply = (draft: Draft): Promise<void> =>
    changePage(draft, into.path, () => mergeInto(draft, from.path, into.path, request.once));
  const details = [`Archived: ${linkTo(from.path)}`];
  return {
    operation: 'merge',
    title: `${from.title} into ${into.title}`,
    path: into.path,
    details,
    extra: { from: from.path },
    apply,
  };
}

/** The archived page keeps its text, and its own links stay as they were. With `once`, a paragraph that both have is not added again. */
async function mergeInto(draft: Draft, from: string, into: string, once = false): Promise<void> {
  await draft.read(from);
  const { view } = draft;
  const page = await view.page(from);
  const anchors = await anchorsAfterMerge(view, page, await view.page(into));
  const same = {
    added: [],
    removed: [],
    keepShownText: true,
    fragment: (_: string, link: Link) => anchors.fragmentFor(link),
  };
  const carried = new Relinker(view, {
    ...same,
    home: () => into,
    destination: (target) => (target === from ? into : target),
  });
  const text = await view.exactText(from);
  const section = asSection(page, text, await carried.splicesFor(from, text));
  const cited = await citationsOf(view, page);

  const stays = (file: string): boolean => file === from || file === INDEX || isIndexPartName(file);
  await new Relinker(view, {
    ...same,
    home: (file) => file,
    destination: (target, { property }, file) =>
      target !== from || stays(file) || (file === into && property !== undefined) ? target : into,
  }).rewrite(draft, from);

  const own = await draft.text(into);
  const isRepeat = (block: string): boolean =>
    once && /^\p{L}[^`~^]{40,}$/u.test(block) && own.includes(block.trim());
  const added =
    fencesIn(splitLines(section)).length > 0
      ? section
      : section
          .split('\n\n')
          .filter((block) => !isRepeat(block))
          .join('\n\n');
  await draft.splice(into, [
    appendTo(
      regionOf(await draft.page(into), own, undefined),
      withOwnLabels(anchors.rename(added), own),
    ),
  ]);
  await addToList(
    draft,
    into,
    'tags',
    page.tags.map(({ name }) => name).filter((name) => !/^(type|lifecycle)\//.test(name)),
  );
  for (const { path, scalar } of cited)
    await (path
      ? relate(draft, into, 'sources', path)
      : addToList(draft, into, 'sources', [scalar.text]));
  for (const { link, path } of await view.links.from(from)) {
    const { property } = link;
    if (property && property !== 'superseded_by' && path && path !== from && path !== into)
      await relate(draft, into, property, path);
  }
  await addToList(draft, into, 'aliases', page.list('aliases'));
  const aliases = page.property('aliases');
  if (aliases) await editFrontmatter(draft, from, 'aliases', () => unsetProperty(aliases));
  await setStatus(draft, from, 'archived');
  await relate(draft, from, 'superseded_by', into);
}

/** Headings and block ids that both pages have must still lead to the text that they led to. */
async function anchorsAfterMerge(
  view: View,
  from: Page,
  into: Page,
): Promise<{ fragmentFor: (link: Link) => string | undefined; rename: (text: string) => string }> {
  const [opening] = from.facts.headings;
  const top = anchorText(opening?.level === 1 ? opening.text : from.title);
  const taken = (fragment: string): boolean =>
    sectionsNamed(sectionsOf(into.facts.headings, 0), fragment).length > 0;
  const ids = new Map<string, string>();
  for (const id of from.facts.anchors.filter((one) => one.startsWith('^'))) {
    let fresh = id;
    while (
      (await view.links.hasAnchor(into.path, fresh)) ||
      (fresh !== id && from.facts.anchors.includes(fresh))
    )
      fresh += '-2';
    if (fresh !== id) ids.set(id, fresh);
  }
  return {
    fragmentFor: ({ fragment, embed }) =>
      !fragment
        ? embed
          ? top
          : undefined
        : (ids.get(fragment) ??
          (taken(fragment) && fragment !== top ? `${top}#${fragment}` : undefined)),
    rename: (text) => text.replace(/(?<=^|\s)\^[\w-]+$/gm, (id) => ids.get(id) ?? id),
  };
}

/** The body under a heading of its own, with its headings one level down. */
function asSection({ facts, title }: Page, text: string, relinks: Splice[]): string {
  const lines = splitLines(applySplices(text, relinks));
  for (const { line, level, column } of facts.headings) {
    if (column === 1 && level < 6 && lines[line - 1]?.startsWith('#'))
      lines[line - 1] = `#${lines[line - 1] ?? ''}`;
  }
  const body = lines
    .slice(facts.frontmatter.bodyLine - 1)
    .join('\n')
    .replace(/^\s*\n/, '');
  return body.startsWith('## ') ? body : `## ${literal(title)}\n\n${body}`;
}
