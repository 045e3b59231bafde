import { join } from 'node:path';
import { toVaultError, VaultError, type ErrorCode } from '../../errors.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import type { Origin } from '../../vault/reference.js';
import type { Workspace } from '../../vault/workspace.js';
import { readDocument, type SourceDocument } from './document.js';
import { sourcesWithoutPage } from './known-sources.js';
import { planIngest, type Ingested } from './plan.js';
import { locateFile } from './source-file.js';

export interface IngestRequest extends WriteOptions {
  files?: string[];
  /** In place of files: a source's content, and its file name. */
  text?: string;
  name?: string;
  base64?: boolean;
  encoding?: string;
  supersedes?: string;
}

export interface IngestResult {
  results: (Ingested & Written)[];
  /** The last commit made. */
  commit: string | null;
  /** With no files named: those in raw/ that could not be read. */
  skipped: { source: string; code: ErrorCode; message: string }[];
}

/** One commit for each source. All are read first, so a bad file stops the call before it begins. */
export async function ingest(
  workspace: Workspace,
  origin: Origin,
  request: IngestRequest,
): Promise<IngestResult> {
  workspace.requireRepository();
  const { files = [], text, encoding } = request;
  const view = await workspace.view();
  const { policy } = view;
  const documents: SourceDocument[] = [];
  if (text !== undefined) {
    const name = request.name?.trim() || 'source';
    const file =
      request.base64 || /\.(md|markdown|txt|html?|csv|json|ya?ml|log)$/i.test(name)
        ? name
        : `${name}.md`;
    documents.push(
      await readDocument(policy, file, file, {
        content: Buffer.from(text, request.base64 ? 'base64' : 'utf8'),
      }),
    );
  }
  const skipped: IngestResult['skipped'] = [];
  for (const name of files) {
    documents.push(await readDocument(policy, locateFile(origin, name), name, { encoding }));
  }
  for (const source of documents.length > 0 ? [] : await sourcesWithoutPage(view)) {
    try {
      documents.push(
        await readDocument(policy, locateFile(origin, join(workspace.root, source)), source, {
          encoding,
        }),
      );
    } catch (error) {
      if (!(error instanceof VaultError) || error.code === 'invalid_input') throw error;
      skipped.push({ source, code: error.code, message: error.message });
    }
  }

  const results: IngestResult['results'] = [];
  for (const document of documents) {
    workspace.notify(...document.notices);
    workspace.redactions.push(...document.redactions);
    try {
      results.push(
        await transact(workspace, request, (planning) =>
          planIngest(origin, planning, document, request.supersedes),
        ),
      );
    } catch (error) {
      const done = results.filter(({ duplicate }) => !duplicate).map(({ source }) => source);
      if (done.length === 0 || request.dryRun) throw error;
      const { code, message, details } = toVaultError(error);
      throw new VaultError(code, `${message}\nIngested before this: ${done.join(', ')}.`, {
        ...details,
        ingested: done,
      });
    }
  }
  return { results, commit: results.findLast(({ commit }) => commit)?.commit ?? null, skipped };
}
