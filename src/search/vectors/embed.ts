import { VaultError } from '../../errors.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { embeddingText, hashOfText } from '../index/builder.js';
import { withCorpus } from '../index/open-corpus.js';
import { passagesOf } from '../passages.js';
import { documentOf } from '../sources.js';
import { chooseProvider, TextRefused } from './provider.js';
import { cosine, keyOfHash, quantised, Sidecar } from './sidecar.js';
import { passageKeys } from './similarity.js';

const PROBE = 'A team keeps what it knows in plain text.';
const MOST_REFUSED = 50;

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
  const batch: { key: string; text: string; place: string }[] = [];
  let [done, refused] = [0, 0];
  const store = async (some: typeof batch): Promise<void> => {
    let vectors: number[][];
    try {
      vectors = await provider.embed(
        some.map(({ text }) => text),
        (count) => progress(done + count, result.embedded),
      );
    } catch (error) {
      if (!(error instanceof TextRefused) || refused >= MOST_REFUSED) throw error;
      // Halving finds the passage at fault, or a batch small enough for the endpoint.
      if (some.length > 1)
        return store(some.slice(0, some.length >> 1)).then(() =>
          store(some.slice(some.length >> 1)),
        );
      refused++;
      workspace.notify(`${some[0]?.place ?? ''} is left to keyword search. ${error.message}`);
      return;
    }
    if (vectors.some(({ length }) => length !== probe.length))
      throw new VaultError(
        'provider_failed',
        'The model changed while it was embedding. Run `embed` again.',
      );
    sidecar.add(
      model,
      some.map(({ key }, at) => [key, quantised(vectors[at] ?? [])] as const),
    );
    progress((done += some.length), result.embedded);
  };
  for (const { path } of pages.filter((page) => passageKeys(page).some((key) => due.has(key)))) {
    const document = await documentOf(view, path);
    for (const passage of passagesOf(document)) {
      const text = embeddingText(document.page, passage);
      const key = keyOfHash(hashOfText(text));
      if (due.delete(key))
        batch.push({ key, text: text || path, place: `${path}:${passage.line}` });
      if (batch.length >= provider.batch) await store(batch.splice(0));
    }
  }
  if (batch.length > 0) await store(batch);
  sidecar.tidy(model, wanted);
  return { ...result, embedded: done };
}
