import { posix } from 'node:path';
import {
  addTo,
  compareText,
  firstNotBefore,
  groupBy,
  placesOf,
  remembered,
  searchThenTable,
} from '../collections.js';
import { fold } from '../markdown/words.js';
import { fileName, folderOf, inRaw, isHidden } from './layout.js';

export type Resolution =
  | { status: 'resolved'; path: string }
  /** `path` is the candidate that Obsidian would most likely open. */
  | { status: 'ambiguous'; path: string; candidates: string[] }
  /** Only a title or alias matches, which Obsidian does not open. */
  | { status: 'alias'; path: string; candidates: string[] }
  | { status: 'missing'; path?: undefined };

const MISSING: Resolution = { status: 'missing' };
/** Enough for the links of a page or two. */
const SEARCHES = 60;

/** Finds the file that a link names, as Obsidian does. */
export class Resolver {
  private static readonly known = new WeakMap<readonly string[], Resolver>();
  private readonly withName: (name: string) => string[] | undefined;
  /** What a target leads to from any page, or undefined if that depends on the page. */
  private readonly plain = new Map<string, Resolution | undefined>();
  private readonly respelt = new Map<string, string | undefined>();
  private folderSpellings?: Map<string, string[]>;

  /** It is quicker if `paths` are sorted. */
  constructor(private readonly paths: readonly string[]) {
    // One pass over all the names costs a fraction of one for each.
    const names = fold(paths.map(fileName).join('\0')).split('\0');
    this.withName = searchThenTable(
      (name) => placesOf(names, name).map((at) => paths[at] ?? ''),
      () => groupBy(paths, (_, at) => names[at] ?? ''),
      SEARCHES,
    );
  }

  /** Versions of a vault that differ only in content share one. */
  static of(paths: readonly string[]): Resolver {
    return remembered(Resolver.known, paths, () => new Resolver(paths));
  }

  /** The files of this name in any folder, ignoring case and normal form. */
  named(name: string): readonly string[] {
    return this.withName(fold(name)) ?? [];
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

  /** Another spelling of this folder, or of one above it. */
  respeltFolder(folder: string): string | undefined {
    if (folder === '') return undefined;
    return remembered(
      this.respelt,
      folder,
      () =>
        this.foldersLike(folder).find((other) => other !== folder) ??
        this.respeltFolder(folderOf(folder.slice(0, -1))),
    );
  }

  resolve(target: string, from: string): Resolution {
    if (target === '') return { status: 'resolved', path: from };
    const plain = remembered(this.plain, target, () => this.resolvePlain(target));
    if (plain) return plain;
    const spellings = spellingsOf(target);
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

  /** Most links are a whole path, or the name of just one file. */
  private resolvePlain(target: string): Resolution | undefined {
    const [likelier, other] = spellingsOf(target);
    const { paths } = this;
    const listed = paths[firstNotBefore(paths, likelier)];
    if (listed === likelier) return { status: 'resolved', path: listed };
    const named = this.named(fileName(likelier));
    const [path] = named;
    if (path === undefined || named.length > 1 || target.includes('/') || isHidden(path))
      return undefined;
    return this.named(other).length === 0 ? { status: 'resolved', path } : undefined;
  }
}

/** A dot is not always an extension, so both readings are tried. */
function spellingsOf(target: string): [string, string] {
  return fileName(target).includes('.') ? [target, `${target}.md`] : [`${target}.md`, target];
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
