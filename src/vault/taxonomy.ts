import { remembered } from '../collections.js';
import { linesOutsideFences } from '../markdown/fences.js';
import { fold } from '../markdown/words.js';
import { Speller } from './nearest.js';

const APPROVAL = /^\s*[-*+]\s+`#?([^`\s/]+\/[^`\s/]+)`/;

/** The tags that `tags.md` approves. Lines in code fences and comments are only examples. */
export function approvedTags(lines: readonly string[]): string[] {
  const text = lines.join('\n').replace(/<!--[^]*?-->/g, '');
  return linesOutsideFences(text.split('\n')).flatMap(({ text }) => APPROVAL.exec(text)?.[1] ?? []);
}

export class Taxonomy {
  private bySpelling?: Map<string, string>;
  private readonly spellings = new Map<string, string | undefined>();
  private speller?: Speller;

  constructor(readonly tags: readonly string[]) {}

  /** As in Obsidian, letter case does not matter. */
  approves(tag: string): boolean {
    return fold(this.spelling(tag) ?? '') === fold(tag);
  }

  /** The approved tag that this one is, but for letter case and separators. */
  spelling(tag: string): string | undefined {
    const known = (this.bySpelling ??= new Map(this.tags.map((one) => [spellingKey(one), one])));
    return remembered(this.spellings, tag, () => known.get(spellingKey(tag)));
  }

  /** A sentence that suggests an approved tag, or nothing. */
  suggestion(tag: string): string {
    const values = this.tags.map((known) => [known.slice(known.indexOf('/') + 1), known] as const);
    this.speller ??= new Speller([...this.tags, ...values]);
    const parts = tag.split('/');
    const guess =
      this.speller.nearest(tag) ??
      this.spelling(parts.slice(0, 2).join('/')) ??
      this.speller.nearest(parts.at(-1) ?? '');
    return guess === undefined ? '' : ` Did you mean \`${guess}\`?`;
  }

  /** The approved among `wanted`, or else some approved tag, so that a new page passes HR-003. */
  choose(wanted: readonly string[]): string[] {
    const chosen = wanted.flatMap((tag) => this.spelling(tag) ?? []);
    return chosen.length > 0 ? chosen : this.tags.slice(0, 1);
  }
}

function spellingKey(tag: string): string {
  return fold(tag)
    .replace(/\s*[/\\:]\s*/g, '/')
    .replace(/[\s_]+/g, '-');
}

/** A prefix such as `domain`, `domain/` or `domain/*` stands for every tag below it. */
export function tagTest(typed: string): (tag: string) => boolean {
  const wanted = `${fold(typed).replace(/^#|\/\*?$/g, '')}/`;
  return (tag) => `${fold(tag)}/`.startsWith(wanted);
}
