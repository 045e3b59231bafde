// Changing the properties of a page in a draft.
import { VaultError } from '../../errors.js';
import type { PropertyValue } from '../../markdown/compose.js';
import type { Property, Scalar } from '../../markdown/facts.js';
import {
  addItems,
  removeItems,
  setProperty,
  unsetProperty,
} from '../../markdown/property-edits.js';
import { setMetadata, setSkillProperty, SKILL_KEYS } from '../../markdown/skill-format.js';
import type { Splice } from '../../markdown/splice.js';
import { fold } from '../../markdown/words.js';
import { rewriteScalar } from '../../rules/property-fixes.js';
import { isSkill } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { Draft } from '../draft.js';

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

function inMetadata(path: string, name: string): boolean {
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

/** Takes items out of a list. `page` is as the draft has it now, and the items are its own. */
export function removeFromList(
  draft: Draft,
  { path, frontmatter }: Page,
  property: Property,
  unwanted: Scalar[],
): Promise<void> {
  const { name, scalars } = property;
  const kept = scalars.filter((one) => !unwanted.includes(one)).map(({ text }) => text);
  return inMetadata(path, name) && kept.length > 0
    ? setProperties(draft, path, { [name]: kept })
    : editFrontmatter(draft, path, name, (text) =>
        removeItems(text, frontmatter, property, unwanted),
      );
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
