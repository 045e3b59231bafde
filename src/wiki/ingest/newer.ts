// Whether a source is a newer version of one that the vault has.
import { VaultError } from '../../errors.js';
import { nameKey } from '../../markdown/words.js';
import { queryTerms } from '../../search/tokenizer.js';
import { fileName } from '../../vault/layout.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import { sourceText } from '../../vault/source-text.js';
import type { View } from '../../vault/view.js';
import type { SourceDocument } from './document.js';

/** Of the words of the two. Unrelated documents are often called README.md or "Notes". */
const LEAST_SHARED = { both: 0.3, either: 0.6 };

/** The page of the source that this one takes the place of. `pages` has each source's page. */
export async function supersededBy(
  view: View,
  origin: Origin,
  { file, title, terms }: SourceDocument,
  pages: ReadonlyMap<string, string>,
  named: string | undefined,
): Promise<string | undefined> {
  if (named === 'none') return undefined;
  if (named !== undefined) {
    const { path } = await resolveReference(view, origin, named);
    const page = pages.get(path) ?? [...pages.values()].find((one) => one === path);
    if (page) return page;
    throw new VaultError(
      'invalid_input',
      `${path} is neither a source that has been ingested nor the page of one.`,
    );
  }
  const stem = (name: string): string => nameKey(name).replace(/-[\da-f]{6}(?=\.\w+$)/, '');
  const names = await view.names();
  const candidates: string[] = [];
  for (const [source, page] of pages) {
    const sameName = stem(fileName(source)) === stem(file.split(/[\\/]/).at(-1) ?? '');
    const sameTitle = names
      .of(page)
      .some((one) => nameKey(one.replace(/ \([^()]*\)$/, '')) === nameKey(title));
    if (!sameName && !sameTitle) continue;
    const old = new Set(queryTerms((await sourceText(view, source)).text.slice(0, 200_000)));
    const shared = terms.filter((term) => old.has(term)).length;
    const share = shared / (terms.length + old.size - shared);
    if (share >= (sameName && sameTitle ? LEAST_SHARED.both : LEAST_SHARED.either))
      candidates.push(page);
  }
  const outdated = new Set<string | undefined>();
  for (const page of candidates)
    for (const { link, path } of await view.links.from(page))
      if (link.property === 'supersedes') outdated.add(path);
  return candidates.find((page) => !outdated.has(page));
}
