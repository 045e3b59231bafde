import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { VaultError } from '../../errors.js';
import { linkTo } from '../../markdown/escape.js';
import type { Draft } from '../../store/draft.js';
import { listPages } from '../../store/index/entries.js';
import { addLogEntry, signature } from '../../store/log.js';
import { Naming } from '../../store/naming.js';
import type { Plan, Planning } from '../../store/transaction.js';
import { nameableIn } from '../../vault/access/audience.js';
import { pathFrom } from '../../vault/disk.js';
import { fileName, isSource } from '../../vault/layout.js';
import type { Origin } from '../../vault/reference.js';
import { sourceHash } from '../../vault/source-hash.js';
import { affectedPages, type Affected } from './affected.js';
import type { SourceDocument } from './document.js';
import { readSourceFile } from './source-file.js';
import { copiesOf, knownSources } from './known-sources.js';
import { supersededBy } from './newer.js';
import { sourcePageText } from './source-page.js';

export interface Ingested {
  source: string;
  page: string;
  /** The agent's work list. */
  affected: Affected[];
  /** The vault had this content already, and nothing was done. */
  duplicate: boolean;
  /** The page of the source that this is a newer version of. */
  supersedes?: string;
}

export async function planIngest(
  origin: Origin,
  planning: Planning,
  document: SourceDocument,
  older: string | undefined,
): Promise<Plan<Ingested>> {
  const { root } = origin;
  const { work, committed, actor } = planning;
  const bytes = document.given ?? readSourceFile(document.file, document.file);
  if (sourceHash(bytes) !== document.hash) {
    throw new VaultError(
      'stale_content',
      `${document.file} changed while it was being read. Ingest it again.`,
    );
  }
  const own = document.given ? '' : pathFrom(root, realpathSync.native(document.file));
  const inPlace = isSource(own) ? own : undefined;
  const { pages, byHash } = await knownSources(work);
  const copies = [inPlace ?? [], byHash.get(document.hash) ?? [], copiesOf(work, bytes)].flat();
  const edited =
    inPlace !== undefined &&
    committed.files.has(inPlace) &&
    committed.files.get(inPlace)?.id !== work.files.get(inPlace)?.id;
  for (const source of edited ? [] : copies) {
    const page = pages.get(source);
    if (page !== undefined) return { result: { source, page, affected: [], duplicate: true } };
  }

  const naming = new Naming(root, planning);
  const source = copies[0] ?? naming.sourcePath(basename(document.file), document.hash);
  const title = await freeTitle(naming, document, source);
  const page = naming.pagePath('wiki/sources/', title, document.hash);
  const affected = await affectedPages(work, document);
  const supersedes = await supersededBy(work, origin, document, pages, older);
  const by = signature(actor);
  const named = await nameableIn(work, 'wiki/sources/', affected);
  const apply = async (draft: Draft): Promise<void> => {
    if (!copies.includes(source) || edited || !draft.has(source)) draft.put(source, bytes);
    draft.put(
      page,
      sourcePageText(draft, { document, title, source, affected: named, supersedes }),
    );
    await listPages(draft, [await draft.page(page)]);
    const details = [`Source: ${linkTo(source)}`, `Page: ${linkTo(page, title)}`];
    await addLogEntry(draft, { operation: 'ingest', title, details, by });
  };
  return {
    result: { source, page, affected, duplicate: false, supersedes },
    proposal: { operation: 'ingest', description: title, apply },
  };
}

async function freeTitle(
  naming: Naming,
  { title, hash }: SourceDocument,
  source: string,
): Promise<string> {
  for (const candidate of [title, `${title} (${fileName(source)})`]) {
    if ((await naming.titled(candidate)) === undefined) return candidate;
  }
  return `${title} (${hash.slice(7, 15)})`;
}
