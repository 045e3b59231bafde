import { frontmatterOf } from '../../markdown/page.js';
import { fold } from '../../markdown/words.js';
import { fromText, shelfUnder, type Derivation } from '../derived.js';
import { isLog, isMarkdown } from '../layout.js';
import { Properties, type Fields } from '../properties.js';
import { isRegular } from '../snapshot.js';
import type { View } from '../view.js';
import { wordsOfAll } from '../word-table.js';
import type { Labelled } from './rights.js';

/** The tags in a page's properties, and after them, each with its `#`, all else that looks like one. */
function tagWords(fields: Fields): Derivation<string[]> {
  const wordsIn = async (text: string): Promise<string[]> => {
    const frontmatter = await frontmatterOf(text);
    const tags = new Properties(frontmatter, fields).tags.map(({ name }) => name);
    const loose = text.match(/(?<=^|[\s[,"'])#\p{L}[\p{L}\p{N}_/-]*/gu) ?? [];
    const unsure = frontmatter.problems.some(({ kind }) => kind !== 'unquoted');
    return [...new Set([...tags, ...loose, ...(unsure ? ['#*'] : [])].map(fold))];
  };
  return fromText(shelfUnder(fields, 'tags', 2), wordsIn, () => ['#*']);
}

function labelled(path: string, words: readonly string[] = []): Labelled {
  return {
    path,
    tags: words.filter((word) => !word.startsWith('#')),
    looseTags: words.flatMap((word) => (word.startsWith('#') ? word.slice(1) : [])),
  };
}

const isTagged = (view: View, path: string): boolean =>
  isMarkdown(path) && !isLog(path) && isRegular(view.files.get(path));

export async function labelOf(view: View, path: string): Promise<Labelled> {
  return labelled(
    path,
    isTagged(view, path) ? await view.derive(path, tagWords(view.policy.config.fields)) : [],
  );
}

/** Of every file. */
export async function labelsOf(view: View, withTags: boolean): Promise<Labelled[]> {
  if (!withTags) return view.files.paths.map((path) => labelled(path));
  const words = new Map(
    (await wordsOfAll(view, tagWords(view.policy.config.fields), (path) => !isLog(path))).rows,
  );
  const all: Labelled[] = [];
  // A source, or a page that lint passes over, can have tags too.
  for (const path of view.files.paths)
    all.push(
      words.has(path) || !isTagged(view, path) || view.isPage(path)
        ? labelled(path, words.get(path))
        : await labelOf(view, path),
    );
  return all;
}
