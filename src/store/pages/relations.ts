import { VaultError } from '../../errors.js';
import { linkTo, literal } from '../../markdown/escape.js';
import type { Scalar } from '../../markdown/facts.js';
import { wikiAddress } from '../../markdown/links.js';
import type { Position } from '../../markdown/position.js';
import { fold, snakeCase } from '../../markdown/words.js';
import type { Draft } from '../draft.js';
import { addToList, removeFromList } from './properties.js';
import { targetFile, targetPage, type Target } from './target.js';
import { requireName } from './values.js';
import type { Step, StepContext } from '../steps.js';
import type { Page } from '../../vault/page.js';

const NOT_RELATIONS = /^(title|type|created|updated|status|tags|summary|aliases|confidence)$/i;

export interface RelationRequest extends Target {
  target: string;
  relation?: string;
}

/** The relations that the tool acts on are known in any spelling. */
function relationNamed(typed: string): string {
  return /^(blocked_by|prefers_after|subtask_of|depends_on|variant_of|superseded_by)$/.test(
    snakeCase(typed),
  )
    ? snakeCase(typed)
    : typed;
}

export async function planLink(context: StepContext, request: RelationRequest): Promise<Step> {
  const relation = relationNamed(request.relation ?? 'related');
  requireName(relation);
  if (NOT_RELATIONS.test(relation))
    throw new VaultError(
      'invalid_input',
      `\`${relation}\` is not a relation. Use a name such as related, supersedes or blocked_by.`,
    );
  const { path, title } = await targetPage(context, request);
  const target = await targetFile(context, { ref: request.target });
  if (target === path) throw new VaultError('invalid_input', 'A page cannot be related to itself.');
  const details = [`${literal(relation)}: ${linkTo(target)}`];
  return {
    operation: 'link',
    title,
    path,
    details,
    apply: (draft) => relate(draft, path, relation, target),
  };
}

/** Does nothing if the property leads there already, in any spelling. */
export async function relate(
  draft: Draft,
  path: string,
  relation: string,
  target: string,
): Promise<void> {
  const linked = await linksIn(
    draft,
    await draft.page(path),
    relation,
    (found) => found === target,
  );
  if (linked.length === 0) await addToList(draft, path, relation, [linkTo(target)]);
}

export async function planUnlink(context: StepContext, request: RelationRequest): Promise<Step> {
  const { path, title } = await targetPage(context, request);
  const typed = fold(wikiAddress(request.target.replace(/^\[\[|\]\]$/g, ''))?.target ?? '');
  // A link whose target is gone can still be named as it is written.
  const target = await targetFile(context, { ref: request.target }).catch((error: unknown) => {
    if (error instanceof VaultError && error.code === 'not_found') return undefined;
    throw error;
  });
  const matches = (found: string | undefined, written: string): boolean =>
    target === undefined ? fold(written) === typed : found === target;

  const apply = async (draft: Draft): Promise<void> => {
    let removed = 0;
    for (const name of request.relation === undefined
      ? (await draft.page(path)).frontmatter.properties.map((one) => one.name)
      : [relationNamed(request.relation)]) {
      const page = await draft.page(path);
      const [property, unwanted] = [page.property(name), await linksIn(draft, page, name, matches)];
      if (!property || unwanted.length === 0 || NOT_RELATIONS.test(name)) continue;
      await removeFromList(draft, page, property, unwanted);
      removed++;
    }
    if (removed > 0) return;
    throw new VaultError(
      'not_found',
      `${path} has no ${request.relation ?? 'relation'} that leads to "${request.target}". \`vault-tools links\` shows those it has.`,
    );
  };
  return {
    operation: 'unlink',
    title,
    path,
    details: [`No longer: ${literal(target ?? request.target)}`],
    apply,
  };
}

/** The items of a property that are a link and nothing else, and that pass the test. */
async function linksIn(
  { view }: Draft,
  page: Page,
  name: string,
  test: (path: string | undefined, written: string) => boolean,
): Promise<Scalar[]> {
  const found: Scalar[] = [];
  for (const scalar of page.property(name)?.scalars ?? []) {
    // The items of a skill's list share one place.
    const here = ({ line, column }: Position): boolean =>
      line === scalar.line && column === scalar.column;
    const before =
      page.property(name)?.scalars.filter((one) => here(one) && one.text.includes('[')) ?? [];
    const link = page.facts.links.filter(here)[before.indexOf(scalar)];
    const alone = /^(\[\[[^[\]]*\]\]|\[[^[\]]*\]\(\S*\))$/.test(scalar.text.trim());
    if (link && alone && test((await view.links.resolve(link.target, page.path)).path, link.target))
      found.push(scalar);
  }
  return found;
}
