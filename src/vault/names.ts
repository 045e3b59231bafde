// What pages are called: all that is needed of most pages, most of the time.
import { NO_FRONTMATTER, type Frontmatter } from '../markdown/facts.js';
import { frontmatterOf } from '../markdown/page.js';
import { nameKey } from '../markdown/words.js';
import { fromText, shelfUnder, type Derivation } from './derived.js';
import { Properties, type Fields } from './properties.js';
import type { WordTable } from './word-table.js';

/** The title and aliases are in the form of `nameKey`. */
export type Identity = [title: string, type: string, ...aliases: string[]];

export function identities(fields: Fields): Derivation<Identity> {
  const identityOf = (frontmatter: Frontmatter): Identity => {
    const properties = new Properties(frontmatter, fields);
    return [
      nameKey(properties.text('title') ?? ''),
      properties.type ?? '',
      ...properties.list('aliases').map(nameKey),
    ];
  };
  return fromText(
    shelfUnder(fields, 'names', 2),
    async (text) => identityOf(await frontmatterOf(text)),
    () => identityOf(NO_FRONTMATTER),
  );
}

export class Names {
  constructor(readonly identities: WordTable<Identity>) {}

  /** The page's title and aliases. */
  of(path: string): string[] {
    return this.identities.of(path)?.filter((name, at) => name !== '' && at !== 1) ?? [];
  }

  typeOf(path: string): string | undefined {
    return this.identities.of(path)?.[1];
  }

  titled(title: string): string[] {
    const key = nameKey(title);
    return key === '' ? [] : this.identities.holding(key, ([own]) => own === key);
  }

  aliased(alias: string): string[] {
    const key = nameKey(alias);
    return key === '' ? [] : this.identities.holding(key, (words) => words.includes(key, 2));
  }

  ofType(type: string): string[] {
    return this.identities.holding(type, ([, own]) => own === type);
  }
}
