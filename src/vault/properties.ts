import { dayOf } from '../markdown/dates.js';
import type { Frontmatter, Property, Scalar } from '../markdown/facts.js';
import { FILE_START, type Position } from '../markdown/position.js';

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

  constructor(
    readonly frontmatter: Frontmatter,
    private readonly fields: Fields,
  ) {}

  /** Under the vault's name for it, its standard name, or either in another letter case. */
  property(name: string): Property | undefined {
    const { properties } = this.frontmatter;
    const local = Object.hasOwn(this.fields, name) ? this.fields[name] : name;
    return (
      properties.find((one) => one.name === local) ??
      properties.find((one) => one.name === name) ??
      properties.find((one) => [local, name].includes(one.name.toLowerCase()))
    );
  }

  text(name: string): string | undefined {
    return this.property(name)
      ?.scalars.find(({ text }) => text.trim())
      ?.text.trim();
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

  get type(): string | undefined {
    return this.text('type')?.toLowerCase();
  }

  get status(): string | undefined {
    return this.text('status')?.toLowerCase();
  }

  /** Kept for the record, and no longer looked after. */
  get retired(): boolean {
    return this.status === 'archived' || this.status === 'deprecated';
  }

  get tags(): Tag[] {
    return (this.knownTags ??= (this.property('tags')?.scalars ?? []).flatMap((scalar) => {
      const words = scalar.text.split(/[\s,]+/).filter(Boolean);
      const separate = words.every((word) => /^#.|^[^/]+\/./.test(word));
      const parts = separate ? words : scalar.text.split(',');
      const names = parts.map((part) => part.trim().replace(/^#/, '')).filter(Boolean);
      return names.map((name) => ({ name, scalar, alone: names.length === 1 }));
    }));
  }
}
