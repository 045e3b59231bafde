import type { Properties } from '../markdown/compose.js';
import type { Draft } from './draft.js';

export interface NewPage {
  title: string;
  type: string;
  status: string;
  /** Those that the taxonomy does not approve are left out. */
  tags: readonly string[];
}

/** The frontmatter of a page made today, under the names that this vault uses. */
export function newProperties(
  { policy, day }: Pick<Draft, 'policy' | 'day'>,
  page: NewPage,
  more: Properties = {},
): Properties {
  const { title, type, status, tags } = page;
  const standard = {
    title,
    type,
    created: day,
    updated: day,
    status,
    tags: policy.taxonomy.choose(tags),
    ...more,
  };
  const local = new Map(Object.entries(policy.config.fields));
  return Object.fromEntries(
    Object.entries(standard).map(([name, value]) => [local.get(name) ?? name, value]),
  );
}
