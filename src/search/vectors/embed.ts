import { VaultError } from '../../errors.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { embeddingText, hashOfText } from '../index/builder.js';
import { withCorpus } from '../index/corpus.js';
import { passagesOf } from '../passages.js';
import { documentOf } from '../sources.js';
import { chooseProvider } from './provider.js';
import { cosine, keyOfHash, quantised, Sidecar } from './sidecar.js';
import { passageKeys } from './similarity.js';

const PROBE = 'A team keeps what it knows in plain text.';

export interface Embedded {
  model: string;
  passages: number;
  /** How many this call embedded. The others had vectors already. */
  embedded: number;
  /** The model had changed, so the old vectors were dropped. */
  rebuilt: boolean;
}

export async function embed(
  workspace: Workspace,
  view: View,
  request: { raw?: boolean; dryRun?: boolean },
): Promise<Embedded> {
  const provider = await chooseProvider(true);
  const sidecar = new Sidecar(workspace);
  const [probe = []] = await provider.embed([PROBE]);
  const stored = sidecar.model();
  const same = stored?.fingerprint === provider.fingerprint && cosine(stored.probe, probe) > 0.99;
  const model =
    stored && same ? stored : { fingerprint: provider.fingerprint, probe: [...quantised(probe)] };
  const known = same ? sidecar.vectors(model) : new Map<string, Int8Array>();

  // Once asked for, sources are embedded from then on.
  const raw = request.raw ?? sidecar.holdsSources;
  const upkeep = { keep: true, progress: workspace.progress('Indexing') };
  const pages = await withCorpus(view, raw ? ['pages', 'raw'] : ['pages'], upkeep, (corpus) =>
    Promise.resolve(corpus.pages),
  );
  const wanted = new Set(pages.flatMap(passageKeys));
  const due = new Set([...wanted].filter((key) => !known.has(key)));
  const result = {
    model: provider.fingerprint,
    passages: wanted.size,
    embedded: due.size,
    rebuilt: stored !== undefined && !same,
  };
  if (request.dryRun) return result;
  if (!same) sidecar.reset(model);
  if (raw) sidecar.keepSources();

  const progress = workspace.progress('Embedding');
  const batch = new Map<string, string>();
  let done = 0;
  const flush = async (): Promise<void> => {
    const vectors = await provider.embed([...batch.values()], (count) =>
      progress(done + count, result.embedded),
    );
    if (vectors.some(({ length }) => length !== probe.length))
      throw new VaultError(
        'provider_failed',
        'The model changed while it was embedding. Run `embed` again.',
      );
    sidecar.add(
      model,
      [...batch.keys()].map((key, at) => [key, quantised(vectors[at] ?? [])] as const),
    );
    progress((done += batch.size), result.embedded);
    batch.clear();
  };
  for (const { path } of pages.filter((page) => passageKeys(page).some((key) => due.has(key)))) {
    const document = await documentOf(view, path);
    for (const text of passagesOf(document).map((passage) =>
      embeddingText(document.page, passage),
    )) {
      const key = keyOfHash(hashOfText(text));
      if (due.delete(key)) batch.set(key, text || path);
      if (batch.size >= provider.batch) await flush();
    }
  }
  if (batch.size > 0) await flush();
  sidecar.tidy(model, wanted);
  return result;
}
