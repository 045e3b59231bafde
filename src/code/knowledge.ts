// The pages that link to some code.
import { frontmatterOf } from '../markdown/page.js';
import { CODE_LINKS, readCodeLink, type CodeLink } from '../search/code/links.js';
import { fromText } from '../vault/derived.js';
import { isLog, isSkill } from '../vault/layout.js';
import type { Page } from '../vault/page.js';
import type { View } from '../vault/view.js';
import { wordsOfAll } from '../vault/word-table.js';

/** The files that a page may link to. */
const LINKED_FILES = fromText<string[]>(
  { name: 'code-links', fanOut: 2 },
  async (text) => {
    const { properties = [] } = new RegExp(CODE_LINKS, 'i').test(text)
      ? await frontmatterOf(text)
      : {};
    return properties
      .filter(({ name }) => name.toLowerCase() === CODE_LINKS)
      .flatMap(({ scalars }) => scalars.map((one) => readCodeLink(one.text).path));
  },
  () => [],
);

export interface Linking {
  page: Page;
  group: 'notes' | 'tasks' | 'decisions' | 'skills';
  link: CodeLink;
}

/** What is said of a class is said of its methods, and the other way round. Finished and retired pages are left out. */
export async function pagesLinking(view: View, { path, symbol }: CodeLink): Promise<Linking[]> {
  const table = await wordsOfAll(view, LINKED_FILES, (one) => !isLog(one));
  const overlaps = (other: string | undefined): boolean =>
    !symbol ||
    !other ||
    `.${symbol}.`.includes(`.${other}.`) ||
    `${other}.`.startsWith(`${symbol}.`);
  return (await view.pages(table.holding(path)))
    .filter(({ retired, status }) => !retired && status !== 'done' && status !== 'cancelled')
    .flatMap((page) => {
      const group: Linking['group'] = isSkill(page.path)
        ? 'skills'
        : page.type === 'decision'
          ? 'decisions'
          : page.type === 'task' || page.type === 'epic'
            ? 'tasks'
            : 'notes';
      return page
        .list(CODE_LINKS)
        .map(readCodeLink)
        .filter((link) => link.path === path && overlaps(link.symbol))
        .map((link) => ({ page, group, link }));
    });
}

export function gistOf(page: Page): string | null {
  return page.text('summary') ?? page.text('decision') ?? page.text('description') ?? null;
}
