// What an existing folder of notes does its own way, as config that would accept it.
import { tally } from '../../collections.js';
import { yamlString } from '../../markdown/escape.js';
import { fold } from '../../markdown/words.js';
import { inWiki } from '../../vault/layout.js';
import { STANDARD_STATUSES } from '../../vault/page-types.js';
import type { Policy } from '../../vault/policy.js';
import type { View } from '../../vault/view.js';

export interface Conventions {
  fields: Record<string, string>;
  types: string[];
  statuses: string[];
  tags: string[];
}

const FOUND = '# Found in the notes that were here.';
const OFFER = ' To accept a setting, remove the "# " before its lines.';

const OTHER_NAMES = {
  title: /^name$/,
  created: /^(date|created(at|on|date)|datecreated|creationdate)$/,
  updated:
    /^((last|date)(updated?|modified|edited)|modified|lastmod|(updated|modified)(at|on|date))$/,
  tags: /^(tag|keywords)$/,
  summary: /^(description|abstract)$/,
};

export async function conventionsOf(view: View, policy: Policy): Promise<Conventions> {
  const pages = await view.pages();
  const used = (values: (string | undefined)[]): string[] => [
    ...tally(values.filter((value) => value !== undefined).sort()).keys(),
  ];
  const names = tally(
    pages.flatMap(({ frontmatter }) => frontmatter.properties.map(({ name }) => name)),
  );
  const fields = Object.entries(OTHER_NAMES).flatMap(([standard, pattern]) => {
    const [name, count] =
      [...names].find(([one]) => pattern.test(one.toLowerCase().replace(/[\s_-]/g, ''))) ?? [];
    return name !== undefined && (count ?? 0) > (names.get(standard) ?? 0)
      ? [[standard, name] as const]
      : [];
  });
  // A new type would bring free-form notes in memory/ under a schema, so only wiki/ is asked.
  const typed = pages.filter(({ path }) => inWiki(path));
  const tags = pages.flatMap((page) => page.tags.map(({ name }) => fold(name)));
  return {
    fields: Object.fromEntries(fields),
    types: used(typed.map(({ type }) => type)).filter((type) => !policy.types.has(type)),
    statuses: used(typed.map(({ status }) => status)).filter(
      (status) => !STANDARD_STATUSES.includes(status),
    ),
    tags: used(tags).filter((tag) => !policy.taxonomy.approves(tag)),
  };
}

/** Lines to end config.yaml with: in force if accepted, and otherwise commented out. */
export function conventionsConfig({ fields, ...lists }: Conventions, accepted: boolean): string {
  const mapped = Object.entries(fields).map(
    ([standard, name]) => `  ${standard}: ${yamlString(name)}`,
  );
  const lines = [
    ...(mapped.length > 0 ? ['fields:', ...mapped] : []),
    ...Object.entries(lists).flatMap(([key, values]) =>
      values.length > 0 ? [`${key}:`, ...values.map((value) => `  - ${yamlString(value)}`)] : [],
    ),
  ];
  if (lines.length === 0) return '';
  const lead = accepted ? FOUND : FOUND + OFFER;
  return `\n${[lead, ...lines.map((line) => (accepted ? line : `# ${line}`))].join('\n')}\n`;
}

export function acceptConventions(config: string): string {
  const [before, offered] = config.split(FOUND + OFFER);
  return offered === undefined
    ? config
    : `${before ?? ''}${FOUND}${offered.replace(/^# (?=\w+:\s*$| {2}\S)/gm, '')}`;
}
