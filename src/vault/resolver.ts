import { posix } from 'node:path';
import { addTo } from '../collections.js';
import { fold } from '../markdown/words.js';
import { compareText, fileName, folderOf, inRaw, isHidden } from './layout.js';

export type Resolution =
  | { status: 'resolved'; path: string }
  /** `path` is the candidate that Obsidian would most likely open. */
  | { status: 'ambiguous'; path: string; candidates: string[] }
  /** Only a title or alias matches, which Obsidian does not open. */
  | { status: 'alias'; path: string; candidates: string[] }
  | { status: 'missing'; path?: undefined };

const MISSING: Resolution = { status: 'missing' };

/** Finds the file that a link names, as Obsidian does. */
export class Resolver {
  private readonly byName = new Map<string, string[]>();
  private folderSpellings?: Map<string, string[]>;

  constructor(private readonly paths: readonly string[]) {
    // One pass over all the paths costs a fraction of one for each.
    const folded = fold(paths.join('\0')).split('\0');
    paths.forEach((path, at) => addTo(this.byName, fileName(folded[at] ?? ''), path));
  }

  /** The files of this name in any folder, ignoring case and normal form. */
  named(name: string): readonly string[] {
    return this.byName.get(fold(name)) ?? [];
  }

  /** The other files that a disk which ignores case would take for this one. */
  sameButForCase(path: string): string[] {
    return this.named(fileName(path)).filter(
      (other) => other !== path && fold(other) === fold(path),
    );
  }

  /** Each way in which this folder, given with its final slash, is spelt in the vault. */
  foldersLike(folder: string): readonly string[] {
    if (!this.folderSpellings) {
      const folders = new Set(this.paths.map(folderOf));
      for (const known of folders) folders.add(folderOf(known.slice(0, -1)));
      this.folderSpellings = new Map();
      for (const known of folders) addTo(this.folderSpellings, fold(known), known);
    }
    return this.folderSpellings.get(fold(folder)) ?? [];
  }

  resolve(target: string, from: string): Resolution {
    if (target === '') return { status: 'resolved', path: from };
    // A dot is not always an extension, so both readings are tried.
    const spellings = fileName(target).includes('.')
      ? [target, `${target}.md`]
      : [`${target}.md`, target];
    const relative = /^\.\.?\//.test(target);
    const rooted = target.startsWith('/');
    const bases = relative ? [folderOf(from)] : rooted ? [''] : ['', folderOf(from)];
    const readings = spellings
      .map((spelling) => ({ spelling, named: this.named(fileName(spelling)) }))
      .filter(({ named }) => named.length > 0);
    for (const base of bases) {
      for (const { spelling, named } of readings) {
        const path = pathAmong(named, base + spelling);
        if (path !== undefined) return { status: 'resolved', path };
      }
    }
    if (relative || rooted) return MISSING;
    return (
      readings.map(({ spelling, named }) => endingIn(named, spelling)).find(({ path }) => path) ??
      MISSING
    );
  }
}

function pathAmong(named: readonly string[], written: string): string | undefined {
  if (named.includes(written)) return written;
  const path = /(^|\/)\.{0,2}\//.test(written) ? posix.join('.', written) : written;
  if (named.includes(path)) return path;
  const folded = fold(path);
  return named.find((candidate) => fold(candidate) === folded);
}

function endingIn(named: readonly string[], ending: string): Resolution {
  const folded = `/${fold(ending)}`;
  const matches = named
    .filter((path) => !isHidden(path) && fold(path).endsWith(folded))
    .sort((a, b) => depthOf(a) - depthOf(b) || a.length - b.length || compareText(a, b));
  const [path] = matches;
  if (path === undefined) return MISSING;
  if (matches.length === 1) return { status: 'resolved', path };
  // A source that shares its page's name is the shorter path, and rarely the one meant.
  const candidates = matches.filter(
    (other) => depthOf(other) === depthOf(path) || (inRaw(path) && !inRaw(other)),
  );
  return candidates.length > 1
    ? { status: 'ambiguous', path, candidates }
    : { status: 'resolved', path };
}

function depthOf(path: string): number {
  return path.split('/').length;
}
