// Changing a page in a draft, with the upkeep that goes with it: its date and its index entry.
import { VaultError } from '../../errors.js';
import type { PropertyValue } from '../../markdown/compose.js';
import { linkLabel } from '../../markdown/escape.js';
import { splitLines } from '../../markdown/position.js';
import { addItems, setProperty, unsetProperty } from '../../markdown/property-edits.js';
import { setMetadata, setSkillProperty, SKILL_KEYS } from '../../markdown/skill-format.js';
import { replaceLines, type Splice } from '../../markdown/splice.js';
import { fold } from '../../markdown/words.js';
import { inWiki, isLog, isSkill } from '../../vault/layout.js';
import { bodyIn, type Page } from '../../vault/page.js';
import type { Draft } from '../draft.js';
import { entryFor, summaryFor } from '../index/entries.js';
import { rewriteScalar } from '../../rules/property-fixes.js';

/** Runs `edit`, then dates the page if its body changed, and brings its index entry up to date. */
export async function changePage(
  draft: Draft,
  path: string,
  edit: (page: Page) => Promise<void>,
): Promise<void> {
  const [before, oldBody] = [await draft.page(path), await bodyOf(draft, path)];
  await edit(before);
  const after = await draft.page(path);
  const dated =
    after.property('updated') !== undefined && after.text('updated') === before.text('updated');
  if (
    dated &&
    !after.structural &&
    after.frontmatter.understood &&
    oldBody.trim() !== (await bodyOf(draft, path)).trim()
  ) {
    if (after.day('updated') !== draft.day)
      await setProperties(draft, path, { updated: draft.day });
  }
  await refreshEntry(draft, before, after);
}

export async function bodyOf(draft: Draft, path: string): Promise<string> {
  const { frontmatter } = await draft.page(path);
  return bodyIn(await draft.text(path), frontmatter);
}

/** `make` gets the page, and the name under which it has, or would have, a property. */
export async function editFrontmatter(
  draft: Draft,
  path: string,
  name: string,
  make: (text: string, page: Page, local: string) => Splice[],
): Promise<void> {
  const page = await draft.page(path);
  const [problem] = page.frontmatter.problems;
  if (problem) {
    const advice = problem.fix ? '`vault-tools lint --fix` mends it.' : 'Mend it by hand.';
    throw new VaultError(
      'unreadable',
      `The frontmatter of ${path} is not edited while it is broken. Line ${problem.line}: ${problem.message} ${advice}`,
    );
  }
  const local =
    page.property(name)?.name ??
    new Map(Object.entries(draft.policy.config.fields)).get(name) ??
    name;
  await draft.splice(path, make(await draft.text(path), page, local));
  const [damage] = (await draft.page(path)).frontmatter.problems;
  if (damage)
    throw new VaultError(
      'unsupported',
      `\`${local}\` in ${path} is written in a way that cannot be edited safely. Edit it by hand.`,
    );
}

export function inMetadata(path: string, name: string): boolean {
  return isSkill(path) && !SKILL_KEYS.includes(name);
}

export async function unsetProperties(
  draft: Draft,
  path: string,
  names: readonly string[],
): Promise<void> {
  for (const name of names) {
    await editFrontmatter(draft, path, name, (_, page) => {
      const property = page.property(name);
      return property ? unsetProperty(property) : [];
    });
  }
}

export async function setProperties(
  draft: Draft,
  path: string,
  values: Record<string, PropertyValue>,
): Promise<void> {
  for (const [name, value] of Object.entries(values)) {
    await editFrontmatter(draft, path, name, (text, { frontmatter }, local) =>
      (isSkill(path) ? setSkillProperty : setProperty)(text, frontmatter, local, value),
    );
    if (name === 'status') await keepCompletion(draft, path);
  }
}

/** A task has a completion time exactly when it is finished. */
async function keepCompletion(draft: Draft, path: string): Promise<void> {
  const page = await draft.page(path);
  if (page.type !== 'task' && page.type !== 'epic') return;
  if (page.status !== 'done' && page.status !== 'cancelled')
    await unsetProperties(draft, path, ['completed']);
  else if (!page.text('completed')) await setProperties(draft, path, { completed: draft.time });
}

/** Adds those of the items that the list lacks. */
export function addToList(
  draft: Draft,
  path: string,
  name: string,
  items: readonly string[],
): Promise<void> {
  return editFrontmatter(draft, path, name, (text, page, local) => {
    const known = new Set(
      (name === 'tags' ? page.tags.map((tag) => tag.name) : page.list(name)).map(fold),
    );
    const added = [...new Set(items)].filter((item) => !known.has(fold(item)));
    if (!inMetadata(path, name)) return addItems(text, page.frontmatter, local, added);
    return setMetadata(text, page.frontmatter, local, [...page.list(name), ...added]);
  });
}

/** A `lifecycle/` tag that repeats the old status follows it. A type may have its own word for archived. */
export async function setStatus(draft: Draft, path: string, wanted: string): Promise<void> {
  const { type = '', status: now } = await draft.page(path);
  const own = draft.policy.types.get(type)?.['x-archived'];
  const status =
    wanted === 'archived' && typeof own === 'string' ? (now === 'done' ? now : own) : wanted;
  await editFrontmatter(draft, path, 'tags', (_, page) => {
    const tag = page.tags.find(
      ({ name, alone }) => alone && name === `lifecycle/${page.status ?? ''}`,
    );
    const next = draft.policy.taxonomy.spelling(`lifecycle/${status}`);
    const fix =
      next === undefined || isSkill(path) || page.tags.some(({ name }) => name === next)
        ? undefined
        : rewriteScalar(tag?.scalar, next);
    return Array.isArray(fix) ? fix : [];
  });
  await setProperties(draft, path, { status });
}

/** Changes the parts of an entry that the tool would have written, and leaves what people wrote. */
async function refreshEntry(draft: Draft, before: Page, after: Page): Promise<void> {
  if (!inWiki(after.path) || isLog(after.path) || entryFor(before) === entryFor(after)) return;
  const { view } = draft;
  const [oldSummary, newSummary] = [before, after]
    .map((page) => summaryFor(page))
    .map((text) => (text ? ` — ${text}` : ''));
  for (const part of (await view.links.index()).parts.keys()) {
    const lines = splitLines(await draft.text(part));
    const splices = (await view.links.from(part)).flatMap(({ path, link }) => {
      const line = lines[link.line - 1] ?? '';
      if (path !== after.path || link.property !== undefined) return [];
      const [head, tail] = [line.slice(0, link.endColumn - 1), line.slice(link.endColumn - 1)];
      const titled = link.label === linkLabel(before.title) && head.endsWith(`${link.label}]]`);
      const start = titled
        ? `${head.slice(0, -(link.label?.length ?? 0) - 2)}${linkLabel(after.title)}]]`
        : head;
      return replaceLines(link.line, link.line + 1, [
        start + (tail === oldSummary && link.column <= 6 ? (newSummary ?? '') : tail),
      ]);
    });
    await draft.splice(part, splices);
  }
}
