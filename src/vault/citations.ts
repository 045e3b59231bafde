import type { Scalar } from '../markdown/facts.js';
import { markdownAddress, wikiAddress, WIKILINK } from '../markdown/links.js';
import { countWords } from '../markdown/words.js';
import { fromText } from './derived.js';
import { inWiki, isSource } from './layout.js';
import type { Page } from './page.js';
import type { View } from './view.js';

export interface Citation {
  scalar: Scalar;
  /** The file that it names. Undefined for a URL or a reference in words. */
  target?: string;
  /** Undefined when there is no such file. */
  path?: string;
}

/** The entries of a page's `sources`: wikilinks, plain paths, URLs or words. */
export async function citationsOf(view: View, page: Page): Promise<Citation[]> {
  const citations: Citation[] = [];
  for (const scalar of page.property('sources')?.scalars ?? []) {
    const targets = targetsIn(scalar.text.trim());
    if (targets.length === 0 && scalar.text.trim() !== '') citations.push({ scalar });
    for (const target of targets) {
      citations.push({ scalar, target, path: (await view.links.resolve(target, page.path)).path });
    }
  }
  return citations;
}

/** The files in raw/ that a page cites. */
export async function sourcesOf(view: View, page: Page): Promise<string[]> {
  const cited = await citationsOf(view, page);
  return [
    ...new Set(cited.flatMap(({ path }) => (path !== undefined && isSource(path) ? path : []))),
  ];
}

/** Adopted vaults have types such as `source-summary`. */
export async function isSourcePage(view: View, path: string): Promise<boolean> {
  if (!inWiki(path) || !view.isPage(path)) return false;
  return (
    path.startsWith('wiki/sources/') ||
    ((await view.names()).typeOf(path)?.startsWith('source') ?? false)
  );
}

function targetsIn(text: string): string[] {
  if (/^\[\[[\w/.-]+\]\]$/.test(text)) return [text.slice(2, -2)];
  const linked = [...text.matchAll(WIKILINK)].flatMap(
    ([, inside = '']) => wikiAddress(inside)?.target ?? [],
  );
  const address = /^\[[^[\]]*\]\(([^\s()]+)\)$/.exec(text)?.[1];
  if (address !== undefined) return [markdownAddress(address)?.target ?? []].flat();
  return linked.length > 0 || !/^((\.\.?\/)*|\/)(raw|wiki|memory)\//.test(text) ? linked : [text];
}

/** Null for a source that is not plain text. */
export const SOURCE_WORDS = fromText<number | null>(
  { name: 'words', fanOut: 1 },
  countWords,
  () => null,
);
