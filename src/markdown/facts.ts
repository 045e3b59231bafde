// What parsing yields. Facts are plain JSON that depends on a file's content alone, so they can
// be cached by blob id.
import type { Encoding } from './encoding.js';
import type { Hazard } from './hazards/hazard.js';
import type { Position, Span } from './position.js';
import type { Splice } from './splice.js';

export interface Scalar extends Span {
  /** As typed, so `1.10` keeps its zero. */
  text: string;
  /** The span is not this value's alone, so it must not be edited. */
  approximate?: true;
}

export interface Property {
  name: string;
  key: Span;
  value: unknown;
  /** The value itself, or the items of a list. */
  scalars: Scalar[];
  /** From the key's first character to the value's last. */
  extent: Span;
}

export interface Problem extends Position {
  /** `unquoted` is YAML that does not say what its writer meant. `misplaced` is a stray block. */
  kind: 'syntax' | 'unquoted' | 'misplaced';
  message: string;
  fix?: Splice;
}

export interface Frontmatter {
  present: boolean;
  /** False when the properties are only a best guess at a block that does not parse. */
  understood: boolean;
  properties: Property[];
  problems: Problem[];
  bodyLine: number;
}

export interface Link extends Span {
  style: 'wiki' | 'markdown' | 'definition';
  /** Empty for a link within the page. */
  target: string;
  /** What follows the first `#`. */
  fragment?: string;
  label?: string;
  embed?: true;
  /** In a property, the span is that of the whole value. */
  property?: string;
  /** How many earlier links in that value have the same target. */
  repeat?: number;
  /** In a table row, where a pipe must be escaped. */
  table?: true;
  /** The columns of pipes that split this link across table cells. */
  barePipes?: number[];
  approximate?: true;
}

export interface Heading extends Span {
  level: number;
  text: string;
  /** The Markdown of the heading, where that differs from its text. */
  source?: string;
}

export interface Fence {
  line: number;
  endLine: number;
  language: string;
}

export interface Body {
  links: Link[];
  headings: Heading[];
  /** Block ids with their `^`, and HTML ids. */
  anchors: string[];
  inlineTags: string[];
  fences: Fence[];
  /** Outside headings. */
  words: number;
  /** A hash of the body without its links: equal when at most links were rewritten. */
  prose: string;
  /** The first line that was past remark's allowance. */
  roughFrom?: number;
}

export interface PageFacts extends Body {
  frontmatter: Frontmatter;
  /** Why the page could not be parsed. Its other facts are then empty. */
  unreadable?: string;
}

export interface FileFacts {
  binary: boolean;
  encoding: Encoding;
  lines: number;
  /** Lines that open or close a merge conflict. */
  conflictLines: number[];
  secrets?: Hazard[];
  injection?: Hazard[];
  /** It may attribute a quotation to something. */
  quotes?: true;
}

export const NO_FRONTMATTER: Frontmatter = {
  present: false,
  understood: true,
  properties: [],
  problems: [],
  bodyLine: 1,
};

export function unreadablePage(unreadable: string, frontmatter = NO_FRONTMATTER): PageFacts {
  const empty = { links: [], headings: [], anchors: [], inlineTags: [], fences: [] };
  return { ...empty, words: 0, prose: '', frontmatter, unreadable };
}
