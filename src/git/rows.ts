// git's own list of files, searched and compared as it stands. Most commands ask about a few
// paths, and taking ten thousand rows apart would cost them more than all their other work.
import { compareText, searchThenTable } from '../collections.js';
import { records } from './run.js';

export interface Entry {
  readonly id: string;
  readonly mode: string;
}

/** git sorts by bytes, which is our order except for these characters. A conflict repeats its path. */
const IRREGULAR = /[\ud800-\uffff]| [123]\t/;
const SEARCHES = 1000;

export class Rows {
  static readonly NONE = new Rows('');

  readonly get = searchThenTable(
    (path) => this.search(path),
    () => this.table,
    SEARCHES,
  );

  private readonly lazy: { paths?: string[]; table?: Map<string, Entry> } = {};

  /** `text` has `mode id stage\tpath\0` for each path, once, in the order of `compareText`. */
  constructor(readonly text: string) {}

  /** From `ls-files --stage -z`. Of a path in conflict, our side. */
  static listed(output: string): Rows {
    if (!IRREGULAR.test(output)) return new Rows(output);
    const byPath = new Map<string, string>();
    for (const row of records(output)) {
      const isTheirs = row[row.indexOf('\t') - 1] === '3';
      if (!isTheirs || !byPath.has(pathOf(row))) byPath.set(pathOf(row), `${row}\0`);
    }
    const sorted = [...byPath].sort(([a], [b]) => compareText(a, b));
    return new Rows(sorted.map(([, row]) => row).join(''));
  }

  get paths(): readonly string[] {
    return (this.lazy.paths ??= records(this.text).map(pathOf));
  }

  get table(): ReadonlyMap<string, Entry> {
    if (this.lazy.table) return this.lazy.table;
    const table = new Map<string, Entry>();
    records(this.text).forEach((row, at) => table.set(this.paths[at] ?? '', entryOf(row)));
    return (this.lazy.table = table);
  }

  /** The paths from `first` up to, but not including, `end`. */
  between(first: string, end: string): string[] {
    return records(this.text.slice(this.placeFor(first), this.placeFor(end))).map(pathOf);
  }

  /** The paths of the rows that only one of the two has. Equal stretches are passed in long strides. */
  differingFrom(other: Rows): string[] {
    const paths = new Set<string>();
    const [own, theirs] = [this.text, other.text];
    let [here, there, stride] = [0, 0, 1];
    while (other !== this && (here < own.length || there < theirs.length)) {
      const end = own.indexOf('\0', Math.min(here + stride, own.length - 1)) + 1;
      if (end > here && own.slice(here, end) === theirs.slice(there, there + end - here)) {
        [here, there, stride] = [end, there + end - here, stride * 4];
      } else if (stride > 1) stride = 1;
      else {
        const [row, otherRow] = [this.rowAt(here), other.rowAt(there)];
        const ownFirst = otherRow === '' || (row !== '' && pathOf(row) <= pathOf(otherRow));
        paths.add(pathOf(ownFirst ? row : otherRow));
        if (ownFirst) here += row.length + 1;
        else there += otherRow.length + 1;
      }
    }
    return [...paths];
  }

  private search(path: string): Entry | undefined {
    if (this.lazy.table) return this.lazy.table.get(path);
    const row = this.rowAt(this.placeFor(path));
    return row !== '' && pathOf(row) === path ? entryOf(row) : undefined;
  }

  /** Where the path's row starts, or would. */
  private placeFor(path: string): number {
    let low = 0;
    let high = this.text.length;
    while (low < high) {
      const start = this.text.lastIndexOf('\0', ((low + high) >> 1) - 1) + 1;
      const row = this.rowAt(start);
      if (pathOf(row) < path) low = start + row.length + 1;
      else high = start;
    }
    return low;
  }

  private rowAt(start: number): string {
    return start < this.text.length ? this.text.slice(start, this.text.indexOf('\0', start)) : '';
  }
}

function pathOf(row: string): string {
  return row.slice(row.indexOf('\t') + 1);
}

function entryOf(row: string): Entry {
  return { mode: row.slice(0, 6), id: row.slice(7, row.indexOf(' ', 7)) };
}
