import { sectionsOf } from '../markdown/sections.js';
import type { Difference } from '../vault/difference.js';
import { fileName, isMarkdown, isSource } from '../vault/layout.js';
import { isIndexPage, type Page } from '../vault/page.js';
import type { View } from '../vault/view.js';

/** The files in which a change can cause a finding: its own, and those that lean on them. */
export async function reachOf(
  before: View,
  after: View,
  changes: readonly Difference[],
): Promise<Set<string>> {
  const reach = new Set<string>();
  const names = new Set<string>();
  let indexShrank = false;
  for (const { kind, path, from } of changes) {
    if (kind !== 'deleted') reach.add(path);
    if (kind === 'deleted' || kind === 'renamed' || (kind === 'modified' && isSource(path)))
      names.add(from);
    if (kind === 'added' || kind === 'renamed') {
      // A new file can capture links to another of its name, or make them ambiguous.
      const namesakes = after.resolver.named(fileName(path));
      if (namesakes.length > 1) names.add(path);
    }
    if (kind === 'added' || !isMarkdown(from)) continue;
    const old = await before.page(from);
    const now = after.isPage(path) ? await after.page(path) : undefined;
    for (const name of lost(namesOf, old, now)) names.add(name);
    if (lost(anchorsOf, old, now).length > 0)
      for (const name of [from, ...namesOf(old)]) names.add(name);
    if (isIndexPage(from, old.type)) {
      indexShrank ||=
        kind !== 'modified' || old.type !== now?.type || lost(targetsOf, old, now).length > 0;
    }
  }
  for (const path of await after.links.mentioning(names)) reach.add(path);
  if (indexShrank || names.size > 0) {
    const { listed } = await after.links.index();
    for (const path of (await before.links.index()).listed) if (!listed.has(path)) reach.add(path);
  }
  return reach;
}

function lost(partsOf: (page: Page) => string[], old: Page, now: Page | undefined): string[] {
  const kept = new Set(now ? partsOf(now) : []);
  return partsOf(old).filter((part) => !kept.has(part));
}

function namesOf(page: Page): string[] {
  return [...page.list('title'), ...page.list('aliases')];
}

/** A heading's place counts too, because a link may name the headings above it. */
function anchorsOf({ facts }: Page): string[] {
  const headings = sectionsOf(facts.headings, 0).map(({ trail }) =>
    trail.map(({ text, source }) => source ?? text).join('#'),
  );
  return [...headings, ...facts.anchors];
}

function targetsOf({ facts }: Page): string[] {
  return facts.links.filter(({ property }) => property === undefined).map(({ target }) => target);
}
