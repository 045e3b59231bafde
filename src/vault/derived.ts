import { messageOf } from '../errors.js';
import { blobId } from '../git/trees.js';
import { formatBytes, LIMITS } from '../limits.js';
import { decode, isBinary } from '../markdown/encoding.js';
import {
  NO_FRONTMATTER,
  unreadablePage,
  type FileFacts,
  type PageFacts,
} from '../markdown/facts.js';
import { EMPTY_FILE, fileFacts } from '../markdown/file-facts.js';
import { withoutSecrets } from '../markdown/hazards/secrets.js';
import { mentionedNames } from '../markdown/mentions.js';
import { packFacts, unpackFacts } from '../markdown/packed-facts.js';
import { frontmatterOf, parsePage } from '../markdown/page.js';
import { toLineFeeds } from '../markdown/position.js';
import { digest, type Cache, type Shelf } from './cache.js';
import type { Fields } from './properties.js';
import { entryOf, idOfBytes, type Snapshot } from './snapshot.js';

/** Something worked out from a file's content alone, and therefore cached by its blob id. */
export interface Derivation<T> extends Shelf {
  /** Gets at most one byte past the size limit of a page. */
  from(bytes: Buffer): T | Promise<T>;
  unreadable(reason: string): T;
  /** A smaller form, for the cache. */
  packing?: { pack(value: T): unknown; unpack(packed: unknown): T };
}

export async function derive<T>(
  snapshot: Snapshot,
  cache: Cache,
  path: string,
  derivation: Derivation<T>,
): Promise<T> {
  const { id } = entryOf(snapshot, path);
  const known = cache.get(derivation, id);
  if (known !== undefined) return derivation.packing?.unpack(known) ?? (known as T);
  let bytes: Buffer;
  try {
    bytes = await snapshot.read(path, LIMITS.pageBytes + 1);
  } catch (error) {
    return derivation.unreadable(`${messageOf(error).replace(/, \w+ '.*$/, '')}.`);
  }
  const value = await derivation.from(bytes);
  // A file on disk can change between being listed and being read.
  if (bytes.length > LIMITS.pageBytes || isBlob(bytes, id, snapshot))
    cache.setJson(derivation, id, storedForm(derivation, value));
  return value;
}

export function storedForm<T>({ packing }: Derivation<T>, value: T): string {
  return JSON.stringify(packing ? packing.pack(value) : value);
}

/** Allows for `core.autocrlf`, under which a file on disk has other line ends than its blob. */
export function isBlob(bytes: Buffer, id: string, { algorithm }: Snapshot): boolean {
  if (idOfBytes(bytes, algorithm) === id) return true;
  const checkedIn = Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  return blobId(checkedIn, algorithm) === id;
}

/** A derivation from a page's text, which has line feeds for line ends and its secrets masked. */
export function fromText<T>(
  shelf: Shelf,
  from: (text: string) => T | Promise<T>,
  unreadable: (reason: string) => T,
): Derivation<T> {
  return {
    ...shelf,
    unreadable,
    async from(bytes) {
      if (bytes.length > LIMITS.pageBytes) {
        return unreadable(
          `It is larger than the limit of ${formatBytes(LIMITS.pageBytes)}. Split it, or keep it in raw/.`,
        );
      }
      if (isBinary(bytes))
        return unreadable('It is not text. Give it its real extension and keep it in raw/.');
      return from(await withoutSecrets(toLineFeeds(decode(bytes).text)));
    },
  };
}

export const PAGE_FACTS: Derivation<PageFacts> = {
  ...fromText<PageFacts>({ name: 'pages', fanOut: 2 }, parsePage, unreadablePage),
  packing: { pack: packFacts, unpack: unpackFacts },
};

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
  unreadable: () => EMPTY_FILE,
};

export const MENTIONS = fromText<string[]>(
  { name: 'mentions', fanOut: 2 },
  mentionedNames,
  () => [],
);

/** The few index files have a shelf of their own, so that asking about them loads no others. */
export const INDEX_MENTIONS: Derivation<string[]> = {
  ...MENTIONS,
  name: 'index-mentions',
  fanOut: 1,
};

/** What is read from properties depends on the vault's names for them too, so each set has its own shelf. */
export function shelfUnder(fields: Fields, name: string, fanOut: Shelf['fanOut']): Shelf {
  return { name: `${name}-${digest(JSON.stringify(fields)).slice(0, 8)}`, fanOut };
}
