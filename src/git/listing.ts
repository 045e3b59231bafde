import { Rows, type Entry } from './rows.js';

export type { Entry };

/** New entries by vault path; undefined removes the path. */
export type EntryUpdates = ReadonlyMap<string, Entry | undefined>;

/** Files by path: what git listed, with some changes laid over it. Paths always come sorted. */
export class Listing {
  static readonly EMPTY = new Listing(Rows.NONE);

  private knownPaths?: readonly string[];

  constructor(
    readonly rows: Rows,
    readonly updates: EntryUpdates = new Map(),
  ) {}

  get(path: string): Entry | undefined {
    return this.updates.size > 0 && this.updates.has(path)
      ? this.updates.get(path)
      : this.rows.get(path);
  }

  has(path: string): boolean {
    return this.get(path) !== undefined;
  }

  /** The same array as that of its rows, if no file has come or gone. */
  get paths(): readonly string[] {
    return (this.knownPaths ??= this.updated(this.rows.paths, ''));
  }

  where(test: (path: string, entry: Entry) => boolean): string[] {
    const { table } = this.rows;
    return this.paths.filter((path) =>
      test(path, (this.updates.get(path) ?? table.get(path)) as Entry),
    );
  }

  /** The paths below a folder, which is given with its final slash. */
  below(folder: string): readonly string[] {
    return this.updated(this.rows.between(folder, `${folder.slice(0, -1)}0`), folder);
  }

  with(updates: EntryUpdates): Listing {
    return updates.size === 0
      ? this
      : new Listing(this.rows, new Map([...this.updates, ...updates]));
  }

  /** The paths that only one of the two lists, or whose entries are not `alike`. */
  differingFrom(other: Listing, alike: (own: Entry, other: Entry) => boolean): string[] {
    const suspects = [...this.updates.keys(), ...other.updates.keys()];
    return [...new Set([...this.rows.differingFrom(other.rows), ...suspects])]
      .filter((path) => {
        const [own, theirs] = [this.get(path), other.get(path)];
        return own !== theirs && !(own && theirs && alike(own, theirs));
      })
      .sort();
  }

  private updated(paths: readonly string[], folder: string): readonly string[] {
    const added: string[] = [];
    const removed = new Set<string>();
    this.updates.forEach((entry, path) => {
      if (!path.startsWith(folder) || !entry === !this.rows.get(path)) return;
      if (entry) added.push(path);
      else removed.add(path);
    });
    const kept = removed.size > 0 ? paths.filter((path) => !removed.has(path)) : paths;
    return added.length > 0 ? kept.concat(added).sort() : kept;
  }
}
