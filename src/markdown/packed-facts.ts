// A page's facts as one flat list. Its JSON is a quarter the size and far quicker to parse, and a
// warm lint is largely reading it.
import type { Frontmatter, Heading, Link, PageFacts, Property, Scalar } from './facts.js';
import type { Span } from './position.js';

/** Stands for a value that is the text of its one scalar. */
const SAME = 0;
/** A span within one line is one number, with this many values for each of its three parts. */
const RANGE = 1024;

/** What does not fit in that number, or is not among an item's usual fields, follows as an object. */
function packSpan({ line, column, endLine, endColumn, ...others }: Span): unknown[] {
  const fits = line === endLine && Math.max(line, column, endColumn) < RANGE;
  const place = fits ? (line * RANGE + column) * RANGE + endColumn : 0;
  if (fits && Object.keys(others).length === 0) return [place];
  return [~place, fits ? others : { line, column, endLine, endColumn, ...others }];
}

export function packFacts({ links, headings, frontmatter, ...rest }: PageFacts): unknown[] {
  const { properties, ...block } = frontmatter;
  const packed: unknown[] = [rest, block, links.length];
  for (const { style, target, ...span } of links) packed.push(style, target, ...packSpan(span));
  packed.push(headings.length);
  for (const { level, text, ...span } of headings) packed.push(level, text, ...packSpan(span));
  packed.push(properties.length);
  for (const { name, key, extent, scalars, value } of properties) {
    packed.push(scalars.length);
    for (const { text, ...span } of scalars) packed.push(text, ...packSpan(span));
    const same = typeof value === 'string' && value === scalars[0]?.text;
    packed.push(name, same ? SAME : [value], ...packSpan(key), ...packSpan(extent));
  }
  return packed;
}

export function unpackFacts(packed: unknown[]): PageFacts {
  const reader = new Reader(packed);
  const facts = reader.next() as PageFacts;
  facts.frontmatter = reader.next() as Frontmatter;
  facts.links = reader.list(readLink);
  facts.headings = reader.list(readHeading);
  facts.frontmatter.properties = reader.list(readProperty);
  return facts;
}

function readLink(reader: Reader): Link {
  return reader.placed({
    style: reader.next(),
    target: reader.next(),
    line: 0,
    column: 0,
    endLine: 0,
    endColumn: 0,
  }) as Link;
}

function readHeading(reader: Reader): Heading {
  return reader.placed({
    level: reader.next(),
    text: reader.next(),
    line: 0,
    column: 0,
    endLine: 0,
    endColumn: 0,
  }) as Heading;
}

function readScalar(reader: Reader): Scalar {
  return reader.placed({
    text: reader.next(),
    line: 0,
    column: 0,
    endLine: 0,
    endColumn: 0,
  }) as Scalar;
}

function readSpan(reader: Reader): Span {
  return reader.placed({ line: 0, column: 0, endLine: 0, endColumn: 0 });
}

function readProperty(reader: Reader): Property {
  const scalars = reader.list(readScalar);
  const name = reader.next() as string;
  const given = reader.next() as typeof SAME | [unknown];
  const value = given === SAME ? scalars[0]?.text : given[0];
  return { name, key: readSpan(reader), value, scalars, extent: readSpan(reader) };
}

class Reader {
  private at = 0;

  constructor(private readonly packed: unknown[]) {}

  next(): unknown {
    return this.packed[this.at++];
  }

  list<T>(read: (reader: Reader) => T): T[] {
    const items = new Array<T>(this.next() as number);
    for (let at = 0; at < items.length; at++) items[at] = read(this);
    return items;
  }

  /** Fills in the item's span, and any other fields. */
  placed<T extends Span>(item: T): T {
    const stored = this.next() as number;
    const place = stored < 0 ? ~stored : stored;
    item.line = item.endLine = Math.floor(place / RANGE ** 2);
    item.column = Math.floor(place / RANGE) % RANGE;
    item.endColumn = place % RANGE;
    return stored < 0 ? Object.assign(item, this.next()) : item;
  }
}
