import { blobId } from '../../git/trees.js';
import { isSourcePage, sourcesOf } from '../../vault/citations.js';
import { isMedia, isSource } from '../../vault/layout.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';

export interface KnownSources {
  /** The source page of each file in raw/ that has one. */
  pages: Map<string, string>;
  /** The file in raw/ behind each recorded `source_hash`. */
  byHash: Map<string, string>;
}

export async function knownSources(view: View): Promise<KnownSources> {
  const paths: string[] = [];
  for (const path of view.pagePaths) if (await isSourcePage(view, path)) paths.push(path);
  const known: KnownSources = { pages: new Map(), byHash: new Map() };
  for (const page of await view.pages(paths)) {
    const cited = await sourcesOf(view, page);
    const linked =
      cited.length > 0
        ? cited
        : (await view.links.from(page.path)).flatMap(({ path }) =>
            path && isSource(path) ? path : [],
          );
    for (const source of linked) if (!known.pages.has(source)) known.pages.set(source, page.path);
    const hash = page.text('source_hash');
    if (hash && cited[0]) known.byHash.set(hash, cited[0]);
  }
  return known;
}

export async function sourcesWithoutPage(view: View): Promise<string[]> {
  const { pages } = await knownSources(view);
  return view.files
    .where((path, entry) => isSource(path) && isRegular(entry) && !pages.has(path))
    .filter((path) => !isMedia(path) && !view.policy.ignores(path));
}

/** The files in raw/ that hold exactly these bytes. */
export function copiesOf(view: View, bytes: Buffer): string[] {
  const id = blobId(bytes, view.snapshot.algorithm);
  return view.files.where((path, entry) => isSource(path) && isRegular(entry) && entry.id === id);
}
