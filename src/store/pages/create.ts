import { VaultError } from '../../errors.js';
import { composePage, type Properties } from '../../markdown/compose.js';
import { literal } from '../../markdown/escape.js';
import { replaceStretches } from '../../markdown/hazards/hazard.js';
import { toLineFeeds } from '../../markdown/position.js';
import { oneLine } from '../../markdown/words.js';
import { listPages } from '../index/entries.js';
import { newProperties } from '../new-page.js';
import { splitPage, templateFor } from './template.js';
import { propertyValues, type Settings } from './values.js';
import type { Step, StepContext } from '../steps.js';
import { inWiki, FACTS, inWikiOrMemory, isHidden, SKILLS } from '../../vault/layout.js';
import { didYouMean } from '../../vault/nearest.js';
import { folderFor, schemaFor } from '../../vault/page-types.js';
import { vaultPath } from '../../vault/reference.js';
import { toRedact } from '../../vault/safeguards.js';
import type { View } from '../../vault/view.js';

export interface NewRequest {
  type: string;
  title: string;
  body?: string;
  summary?: string;
  folder?: string;
  tag?: string[];
  set?: Settings;
}

/** For a feature with a type of its own. It works in a vault that has no schema for the type, too. */
export interface Placement {
  folder: string;
  path?: string;
}

export function folderOfType({ policy }: View, type: string, placement?: Placement): string {
  return placement && !policy.types.get(type)?.['x-folder']
    ? placement.folder
    : folderFor(policy, type);
}

export async function planNew(
  context: StepContext,
  request: NewRequest,
  placement?: Placement,
): Promise<Step> {
  const { view, naming, day } = context;
  const { policy } = view;
  const [type, typed] = [request.type.toLowerCase(), oneLine(request.title)];
  if (type === 'skill')
    throw new VaultError(
      'invalid_input',
      'A skill has a format of its own. Run `vault-tools skill add`.',
    );
  if (type === 'fact')
    throw new VaultError(
      'invalid_input',
      "A fact's words must stay out of its file name. Run `vault-tools remember`.",
    );
  if (!policy.types.has(type) && !placement) {
    const types = [...policy.types.keys()];
    throw new VaultError(
      'invalid_input',
      `There is no page type "${request.type}".${didYouMean(type, types)} The types are: ${types.join(', ')}.`,
    );
  }
  if (typed === '' || typed.length > 300)
    throw new VaultError('invalid_input', 'A title has 1 to 300 characters.');
  const folder =
    request.folder === undefined
      ? folderOfType(view, type, placement)
      : `${vaultPath({ ...context.origin, cwd: context.origin.root }, request.folder)}/`;
  if (
    request.folder !== undefined &&
    (!inWikiOrMemory(folder) ||
      isHidden(folder) ||
      [FACTS, SKILLS, 'memory/logs/'].some((own) => folder.startsWith(own)))
  )
    throw new VaultError(
      'invalid_input',
      `${folder} is no place for a page. Name a folder in wiki/ or memory/.`,
    );
  // The title also goes into the file's name, the log and the commit.
  const personal = toRedact(policy, folder, typed);
  const title = replaceStretches(typed, personal, ({ what }) => `(${what.toUpperCase()})`);
  const twin = inWiki(folder) ? await naming.titled(title) : undefined;
  if (twin && view.screen?.hidden.has(twin))
    throw new VaultError('exists', 'HR-006: this title cannot be used. Choose another.');
  if (twin)
    throw new VaultError(
      'exists',
      `HR-006: the title "${title}" is taken by ${twin}. Edit that page, or choose another title.`,
      { path: twin },
    );

  const template = await templateFor(view, type, title, day);
  const given = request.body === undefined ? undefined : await ownText(request.body);
  const set = await propertyValues(policy, type, request.set);
  const chosen: Properties = {
    ...template.properties,
    ...given?.properties,
    ...(request.summary && { summary: oneLine(request.summary) }),
    ...set,
  };
  const statuses = schemaFor(policy, type, true).properties?.status?.enum ?? [];
  const status = String(
    chosen.status ??
      (statuses.includes('draft') ? 'draft' : (statuses[0] as string | undefined)) ??
      'draft',
  );
  const own = [given?.properties.tags, set.tags, request.tag].flatMap((tags) =>
    [tags ?? []].flat().flatMap((tag) => String(tag).split(/, */)),
  );
  const standard = policy.taxonomy.choose([
    `type/${type}`,
    ...[template.properties.tags ?? []].flat().map(String),
  ]);
  const tags = [...new Set([...standard, ...own.map((tag) => tag.replace(/^#/, ''))])];
  const fixed = { title, type, created: set.created ?? day, updated: day, status, tags };
  const properties = newProperties(
    { policy, day },
    { title, type, status, tags },
    { ...chosen, ...fixed },
  );

  const body = given?.body ?? template.body;
  const text = composePage(
    properties,
    /^\s*# /.test(body) ? body : `# ${literal(title)}\n\n${body.replace(/^\n+/, '')}`,
  );
  // Two clones that make different pages under one name in memory/ should not pick one suffix.
  const path = placement?.path ?? naming.pagePath(folder, title, `${text}${Date.now()}`);
  const apply: Step['apply'] = async (draft) => {
    draft.put(path, text);
    draft.redactions.push(...personal.map(({ what }) => what));
    if (inWiki(path)) await listPages(draft, [await draft.page(path)]);
  };
  return { operation: 'new', title, path, apply };
}

/** A body that brings frontmatter of its own gives its properties to the page, not a second block. */
async function ownText(text: string): ReturnType<typeof splitPage> {
  const page = await splitPage(toLineFeeds(text));
  const { understood, problems, properties } = page.frontmatter;
  const nested = properties.find(
    ({ value, scalars }) => [value ?? []].flat().length !== scalars.length,
  );
  if (understood && !nested) return page;
  const cause = nested
    ? `\`${nested.name}\` is nested, and properties are flat.`
    : (problems[0]?.message ?? '');
  throw new VaultError(
    'invalid_input',
    `The body begins with frontmatter that cannot be used. ${cause}`,
  );
}
