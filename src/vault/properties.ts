import { dayOf } from '../markdown/dates.js';
import type { Frontmatter, Property, Scalar } from '../markdown/facts.js';
import { FILE_START, type Position } from '../markdown/position.js';
import { snakeCase } from '../markdown/words.js';

/** The names that this vault uses in place of standard ones, such as `updated: last_updated`. */
export type Fields = Readonly<Record<string, string>>;

export interface Tag {
  name: string;
  scalar: Scalar;
  /** False when one string holds several tags. */
  alone: boolean;
}

/** A page's properties, read for what their writer meant. */
export class Properties {
  private knownTags?: Tag[];
  readonly type: string | undefined;
  readonly status: string | undefined;

  constructor(
    readonly frontmatter: Frontmatter,
    private readonly fields: Fields,
    /** Where the page's place decides it. */
    type?: string,
  ) {
    this.type = type ?? this.text('type')?.toLowerCase();
    this.status = this.text('status')?.toLowerCase();
  }

  /** Under the vault's name for it, its standard name, or either in another letter case. */
  property(name: string): Property | undefined {
    const local = Object.hasOwn(this.fields, name) ? (this.fields[name] ?? name) : name;
    let standard: Property | undefined;
    let recased: Property | undefined;
    for (const one of this.frontmatter.properties) {
      if (one.name === local) return one;
      if (one.name === name) standard ??= one;
      else if (isRecased(one.name, local) || isRecased(one.name, name)) recased ??= one;
    }
    if (standard ?? recased) return standard ?? recased;
    // A task's relations are written `blocked-by` in flags and `blockedBy` in the library.
    const loosely = name.includes('_') && (this.type === 'task' || this.type === 'epic');
    return loosely
      ? this.frontmatter.properties.find((one) => snakeCase(one.name) === name)
      : undefined;
  }

  text(name: string): string | undefined {
    for (const { text } of this.property(name)?.scalars ?? []) if (text.trim()) return text.trim();
    return undefined;
  }

  list(name: string): string[] {
    return (this.property(name)?.scalars ?? []).map(({ text }) => text.trim()).filter(Boolean);
  }

  day(name: string): string | undefined {
    return dayOf(this.text(name));
  }

  /** Where to report something about a property, present or not. */
  positionOf(name: string): Position {
    return this.property(name)?.key ?? FILE_START;
  }

  /** Kept for the record, and no longer looked after. */
  get retired(): boolean {
    return this.status === 'archived' || this.status === 'deprecated';
  }

  get tags(): Tag[] {
    return (this.knownTags ??= (this.property('tags')?.scalars ?? []).flatMap((scalar) => {
      if (/^[^\s,#]+$/.test(scalar.text)) return { name: scalar.text, scalar, alone: true };
      const words = scalar.text.split(/[\s,]+/).filter(Boolean);
      const separate = words.every((word) => /^#.|^[^/]+\/./.test(word));
      const parts = separate ? words : scalar.text.split(',');
      const names = parts.map((part) => part.trim().replace(/^#/, '')).filter(Boolean);
      return names.map((name) => ({ name, scalar, alone: names.length === 1 }));
    }));
  }
}

function isRecased(written: string, name: string): boolean {
  return written.length === name.length && written.toLowerCase() === name;
}
