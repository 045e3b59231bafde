import { VaultError } from '../../errors.js';
import { composePage } from '../../markdown/compose.js';
import { linkTo, literal } from '../../markdown/escape.js';
import type { Link } from '../../markdown/facts.js';
import { splitLines } from '../../markdown/position.js';
import { sectionsNamed, sectionsOf, type Section } from '../../markdown/sections.js';
import { appendBlock, replaceLines } from '../../markdown/splice.js';
import { slugify } from '../../markdown/words.js';
import type { Draft } from '../../store/draft.js';
import { listPages } from '../../store/index/entries.js';
import { newProperties } from '../../store/new-page.js';
import { changePage } from '../../store/pages/change.js';
import { Relinker } from '../../store/pages/relink.js';
import { lastingPage, type Target } from '../../store/pages/target.js';
import { splitPage } from '../../store/pages/template.js';
import type { Step, StepContext } from '../../store/steps.js';
import { folderOf, inWiki } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { oneSection } from '../../vault/section-lookup.js';
import { definitionsIn, missingDefinitions } from './definitions.js';

const AIM_LINES = 150;
const NOT_INHERITED = /^(title|created|updated|summary|aliases|part_of|source_hash|source_words)$/;

export interface SplitRequest extends Target {
  section?: string[];
}

interface Part {
  /** Finds the section again in another version of the page. */
  name: string;
  occurrence: number;
  title: string;
  path: string;
}

export async function planSplit(
  context: StepContext,
  request: SplitRequest,
): Promise<Step<{ parts: string[] }>> {
  const page = await lastingPage(context, request);
  const { length } = splitLines(await context.view.text(page.path));
  const all = sectionsOf(page.facts.headings, length);
  const named = request.section?.map((name) => oneSection(all, name, page.path));
  const chosen = (named ?? largestSections(all, length, page.path)).toSorted(
    (a, b) => a.heading.line - b.heading.line,
  );
  const parts: Part[] = [];
  for (const { heading, trail } of new Set(
    chosen.filter(
      ({ trail }) => !chosen.some((other) => trail.slice(0, -1).includes(other.heading)),
    ),
  )) {
    const wanted = `${page.title}: ${heading.text}`;
    let title = wanted;
    const taken = async (): Promise<boolean> =>
      parts.some((part) => part.title === title) ||
      (await context.naming.titled(title)) !== undefined;
    for (let count = 2; await taken(); count++) title = `${wanted} (${count})`;
    // A long title leaves no room in the name for the heading.
    const stem = slugify(title) === slugify(page.title) ? heading.text : title;
    parts.push({
      name: nameOf({ trail }),
      occurrence: all.filter(
        (other) => nameOf(other) === nameOf({ trail }) && other.heading.line < heading.line,
      ).length,
      title,
      path: context.naming.pagePath(folderOf(page.path), stem, title),
    });
  }
  const extra = { parts: parts.map(({ path }) => path) };
  const apply = (draft: Draft): Promise<void> =>
    changePage(draft, page.path, (now) => splitInto(draft, now, parts));
  return {
    operation: 'split',
    title: page.title,
    path: page.path,
    details: extra.parts.map((path) => `Part: ${linkTo(path)}`),
    extra,
    apply,
  };
}

function nameOf({ trail }: Pick<Section, 'trail'>): string {
  return trail.map(({ text }) => text).join('#');
}

/** The largest sections, until the rest is short enough. At least one. */
function largestSections(all: readonly Section[], length: number, path: string): Section[] {
  const size = ({ heading, end }: Section): number => end - heading.line;
  const atDepth = (depth: number): Section[] => all.filter(({ trail }) => trail.length === depth);
  const depth = [1, 2, 3].find((one) => atDepth(one).length > 1) ?? 2;
  const chosen: Section[] = [];
  let left = length;
  for (const section of atDepth(depth).toSorted((a, b) => size(b) - size(a))) {
    if (chosen.length > 0 && (left <= AIM_LINES || size(section) <= 4)) break;
    chosen.push(section);
    left -= size(section) - 4;
  }
  if (chosen.length > 0) return chosen;
  throw new VaultError('invalid_input', `${path} has no sections to split at. Add headings first.`);
}

/** Each heading stays, with a link to where its text went. */
async function splitInto(draft: Draft, page: Page, planned: readonly Part[]): Promise<void> {
  const { path } = page;
  const original = splitLines(await draft.text(path));
  const all = sectionsOf(page.facts.headings, original.length);
  const parts = planned.map((part) => ({
    ...part,
    ...(all.filter((one) => nameOf(one) === part.name)[part.occurrence] ??
      oneSection([], part.name, path)),
  }));
  const homeOf = (line = 0): string =>
    parts.find(({ heading, end }) => line >= heading.line && line < end)?.path ?? path;
  const lineOf = ({ fragment = '' }: Link): number | undefined =>
    fragment.startsWith('^')
      ? original.findIndex((line) => line.trimEnd().endsWith(fragment)) + 1
      : sectionsNamed(all, fragment)[0]?.heading.line;
  await new Relinker(draft.view, {
    added: parts.map((part) => part.path),
    removed: [],
    home: (file, link) => (file === path ? homeOf(link.line) : file),
    destination: (target, link) =>
      target === path && link.fragment ? homeOf(lineOf(link)) : target,
  }).rewrite(draft, path);

  const text = await draft.text(path);
  const [lines, definitions, { properties }] = [
    splitLines(text),
    definitionsIn(text),
    await splitPage(text),
  ];
  const inherited = Object.entries(properties).filter(
    ([name]) => !NOT_INHERITED.test(name) && name !== page.property('updated')?.name,
  );
  for (const { path: file, title, heading, end } of parts) {
    const moved = lines
      .slice(heading.line - 1, end - 1)
      .join('\n')
      .trimEnd();
    const body = [
      `# ${literal(title)}`,
      `Part of ${linkTo(path, page.title)}.`,
      moved,
      missingDefinitions(moved, definitions),
    ];
    const head = { title, type: page.type ?? '', status: page.status ?? '', tags: [] };
    const standard = page.type === undefined ? { title } : newProperties(draft, head);
    draft.put(
      file,
      composePage(
        { ...standard, ...Object.fromEntries(inherited), part_of: [linkTo(path)] },
        body.join('\n\n'),
      ),
    );
  }
  const stub = ({
    heading,
    end,
    path: file,
    title,
  }: (typeof parts)[number]): ReturnType<typeof replaceLines> =>
    replaceLines(heading.endLine + 1, end, [
      '',
      `Moved to ${linkTo(file, title)}.`,
      ...(end <= lines.length ? [''] : []),
    ]);
  await draft.splice(path, parts.map(stub));
  const lost = missingDefinitions(await draft.text(path), definitions);
  if (lost) await draft.edit(path, (rest) => appendBlock(rest, lost));
  if (inWiki(path))
    await listPages(draft, await Promise.all(parts.map((part) => draft.page(part.path))));
}
