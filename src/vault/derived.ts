import { mapInBatches } from '../collections.js';
import { messageOf } from '../errors.js';
import { blobId } from '../git/trees.js';
import { formatBytes, LIMITS } from '../limits.js';
import { decode, isBinary } from '../markdown/encoding.js';
import {
  NO_FRONTMATTER,
  unreadablePage,
  type FileFacts,
  type Frontmatter,
  type PageFacts,
} from '../markdown/facts.js';
import { fileFacts } from '../markdown/file-facts.js';
import { mentionedNames } from '../markdown/mentions.js';
import { frontmatterOf, parsePage } from '../markdown/page.js';
import { toLineFeeds } from '../markdown/position.js';
import { nameKey } from '../markdown/words.js';
import { digest, type Cache, type Shelf } from './cache.js';
import { Properties, type Fields } from './properties.js';
import { entryOf, type Snapshot } from './snapshot.js';

/** Something worked out from a file's content alone, and therefore cached by its blob id. */
export interface Derivation<T> extends Shelf {
  /** Gets at most one byte past the size limit of a page. */
  from(bytes: Buffer): T | Promise<T>;
  unreadable(reason: string): T;
}

export async function derive<T>(
  snapshot: Snapshot,
  cache: Cache,
  path: string,
  derivation: Derivation<T>,
): Promise<T> {
  const { id } = entryOf(snapshot, path);
  const known = cache.get(derivation, id);
  if (known !== undefined) return known as T;
  let bytes: Buffer;
  try {
    bytes = await snapshot.read(path, LIMITS.pageBytes + 1);
  } catch (error) {
    return derivation.unreadable(`${messageOf(error).replace(/, \w+ '.*$/, '')}.`);
  }
  const value = await derivation.from(bytes);
  // A file on disk can change between being listed and being read.
  if (bytes.length > LIMITS.pageBytes || isBlob(bytes, id, snapshot))
    cache.set(derivation, id, value);
  return value;
}

/** The same for many files, without a promise for each that is cached. */
export async function deriveAll<T>(
  snapshot: Snapshot,
  cache: Cache,
  paths: readonly string[],
  derivation: Derivation<T>,
): Promise<T[]> {
  const missing: number[] = [];
  const values = paths.map((path, index) => {
    const known = cache.get(derivation, entryOf(snapshot, path).id);
    if (known === undefined) missing.push(index);
    return known as T;
  });
  await mapInBatches(
    missing,
    async (index) =>
      (values[index] = await derive(snapshot, cache, paths[index] ?? '', derivation)),
  );
  return values;
}

/** Allows for `core.autocrlf`, under which a file on disk has other line ends than its blob. */
export function isBlob(bytes: Buffer, id: string, { algorithm }: Snapshot): boolean {
  if (blobId(bytes, algorithm) === id) return true;
  const checkedIn = Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  return blobId(checkedIn, algorithm) === id;
}

/** A derivation from a page's text, which has line feeds for line ends. */
export function fromText<T>(
  shelf: Shelf,
  from: (text: string) => T | Promise<T>,
  unreadable: (reason: string) => T,
): Derivation<T> {
  return {
    ...shelf,
    unreadable,
    from(bytes) {
      if (bytes.length > LIMITS.pageBytes) {
        return unreadable(
          `It is larger than the limit of ${formatBytes(LIMITS.pageBytes)}. Split it, or keep it in raw/.`,
        );
      }
      if (isBinary(bytes))
        return unreadable('It is not text. Give it its real extension and keep it in raw/.');
      return from(toLineFeeds(decode(bytes).text));
    },
  };
}

export const PAGE_FACTS = fromText<PageFacts>(
  { name: 'pages', fanOut: 2 },
  parsePage,
  unreadablePage,
);

/** A log's body is never parsed: it grows on every commit, and its links can never be mended. */
export const LOG_FACTS: Derivation<PageFacts> = {
  name: 'logs',
  fanOut: 1,
  unreadable: unreadablePage,
  async from(bytes) {
    const frontmatter = isBinary(bytes)
      ? NO_FRONTMATTER
      : await frontmatterOf(decode(bytes).text.slice(0, LIMITS.frontmatterBytes + 1));
    return { ...unreadablePage('', frontmatter), unreadable: undefined };
  },
};

export const FILE_FACTS: Derivation<FileFacts> = {
  name: 'files',
  fanOut: 2,
  from: fileFacts,
  unreadable: () => fileFacts(Buffer.alloc(0)),
};

export const MENTIONS = fromText<string[]>(
  { name: 'mentions', fanOut: 0 },
  mentionedNames,
  () => [],
);

/** The title and aliases are in the form of `nameKey`. */
export type Identity = [title: string, type: string, ...aliases: string[]];

/** What a page is called: all that is needed of most pages, most of the time. */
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
    { name: `names-${digest(JSON.stringify(fields)).slice(0, 8)}`, fanOut: 0 },
    async (text) => identityOf(await frontmatterOf(text)),
    () => identityOf(NO_FRONTMATTER),
  );
}

/** The few index files have a shelf of their own, so that asking about them loads no others. */
export const INDEX_MENTIONS: Derivation<string[]> = { ...MENTIONS, name: 'index-mentions' };
