import { compareText } from '../../collections.js';
import { splitLines } from '../../markdown/position.js';
import { appendBlock, replaceLines } from '../../markdown/splice.js';
import { fold } from '../../markdown/words.js';
import { INDEX, inWiki, isIndexPartName, isLog } from '../../vault/layout.js';
import type { View } from '../../vault/view.js';
import type { Draft } from '../draft.js';
import { ensureIndex, listPages, STANDARD_SECTIONS } from './entries.js';
import { LIST_ITEM } from './parts.js';

/** Writes the index anew, by type and title. Its frontmatter and introduction stay. */
export async function rebuildIndex(draft: Draft): Promise<void> {
  const { base } = draft;
  const all = await base.pages(
    base.pagePaths.filter((path) => inWiki(path) && path !== INDEX && !isLog(path)),
  );
  const parts = new Set(
    all
      .filter(({ path, structural }) => structural && isIndexPartName(path))
      .map(({ path }) => path),
  );
  const files = [INDEX, ...parts].filter((path) => base.isPage(path));
  const written = await writtenSummaries(base, files);

  for (const path of parts) draft.remove(path);
  ensureIndex(draft);
  const lines = splitLines(await draft.text(INDEX));
  const { frontmatter, headings } = (await draft.page(INDEX)).facts;
  const firstItem = lines.findIndex(
    (line, index) => index + 1 >= frontmatter.bodyLine && LIST_ITEM.test(line),
  );
  const end = Math.min(
    headings.find(({ level }) => level > 1)?.line ?? Infinity,
    firstItem + 1 || lines.length + 1,
  );
  const kept = lines.slice(0, end - 1).findLastIndex((line) => line.trim() !== '') + 1;
  await draft.splice(INDEX, [
    replaceLines(
      kept + 1,
      lines.length + 1,
      STANDARD_SECTIONS.flatMap((name) => ['', `## ${name}`]),
    ),
  ]);

  const ordered = all
    .filter(({ path }) => !parts.has(path))
    .map((page) => ({ page, key: `${page.type ?? ''} ${fold(page.title)}` }))
    .sort((a, b) => compareText(a.key, b.key));
  await listPages(
    draft,
    ordered.map(({ page }) => page),
    written,
  );
  await keepUnchangedParts(draft, parts);
  const unsaved = await uncommittedProse(draft, files);
  if (unsaved.length > 0) await draft.edit(INDEX, (text) => appendBlock(text, unsaved.join('\n')));
}

/** What somebody wrote after the link of each entry. */
async function writtenSummaries(
  view: View,
  files: readonly string[],
): Promise<Map<string, string>> {
  const summaries = new Map<string, string>();
  for (const file of files) {
    const lines = splitLines(await view.exactText(file));
    for (const { path, link } of await view.links.from(file)) {
      const line = lines[link.line - 1] ?? '';
      const text = line
        .slice(link.endColumn - 1)
        .replace(/^[\s—–:-]+/, '')
        .trim();
      if (path && text && LIST_ITEM.test(line) && link.column <= 6) summaries.set(path, text);
    }
  }
  return summaries;
}

/** A part that lists the same pages keeps its dates, so rebuilding twice changes nothing. */
async function keepUnchangedParts(draft: Draft, parts: ReadonlySet<string>): Promise<void> {
  const undated = (text: string): string => text.replace(/^\w+: \d{4}-\d\d-\d\d$/gm, '');
  for (const path of parts) {
    if (
      !draft.has(path) ||
      undated(await draft.text(path)) !== undated(await draft.base.exactText(path))
    )
      continue;
    draft.put(path, await draft.base.snapshot.read(path));
  }
}

/** Committed prose can be had back from git. This could not, so it is carried over. */
async function uncommittedProse(draft: Draft, files: readonly string[]): Promise<string[]> {
  const { base, head } = draft;
  const known = new Set(splitLines(await draft.text(INDEX)));
  for (const file of files.filter((path) => head.isPage(path))) {
    for (const line of splitLines(await head.exactText(file))) known.add(line);
  }
  const unsaved: string[] = [];
  for (const file of files.filter(
    (path) => base.files.get(path)?.id !== head.files.get(path)?.id,
  )) {
    const entries = new Set(
      (await base.links.from(file)).flatMap(({ path, link }) =>
        path && link.column <= 6 ? link.line : [],
      ),
    );
    const { bodyLine } = (await base.page(file)).frontmatter;
    splitLines(await base.exactText(file)).forEach((line, index) => {
      const generated =
        entries.has(index + 1) || index + 1 < bodyLine || line.startsWith('# Index: ');
      if (!generated && !known.has(line)) unsaved.push(line);
    });
  }
  return unsaved;
}
