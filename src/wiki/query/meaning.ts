import { VaultError } from '../../errors.js';
import type { Hit, Search } from '../../search/ranking.js';
import { chooseProvider } from '../../search/vectors/provider.js';
import { Sidecar, type Model } from '../../search/vectors/sidecar.js';
import {
  fuse,
  leadingByVector,
  rankByVector,
  type Fusion,
} from '../../search/vectors/similarity.js';
import { plural } from '../../markdown/words.js';
import type { Workspace } from '../../vault/workspace.js';

const DEFAULT_ALPHA = 0.4;
/** A question whose nearest passage is less alike than this, and which matched no word, is a gap. */
const FAINT = 0.35;

export interface Blend {
  mode?: 'keyword' | 'vector' | 'hybrid';
  alpha?: number;
  fusion?: Fusion['method'];
}

/** The part of a search that uses the sidecar. Without one, or if its provider fails, keywords stand alone. */
export class Meaning {
  readonly sidecar: Sidecar;

  constructor(private readonly workspace: Workspace) {
    this.sidecar = new Sidecar(workspace);
  }

  /** `wanted` is the question, or a vector that stands for one. */
  async blend(
    search: Search,
    byKeyword: Hit[],
    wanted: string | number[],
    { mode, alpha = DEFAULT_ALPHA, fusion = 'score' }: Blend,
  ): Promise<{ hits: Hit[]; mode: 'vector' | 'hybrid'; guessed?: boolean } | undefined> {
    const model = mode === 'keyword' ? undefined : this.sidecar.model();
    if (mode === 'keyword' || (!model && mode === undefined)) return undefined;
    try {
      if (!model)
        throw new VaultError(
          'provider_failed',
          'There are no embeddings yet. Run `vault-tools embed`.',
        );
      const vector = typeof wanted === 'string' ? await this.embed(model, wanted) : wanted;
      const similar = rankByVector(search, this.sidecar.vectors(model), vector);
      const leading = await leadingByVector(search, similar);
      const wordless = typeof wanted === 'string' && byKeyword.length === 0 && leading.length > 0;
      if (wordless && mode !== 'vector')
        this.workspace.notify('No page holds these words. These are the nearest in meaning.');
      if (mode !== 'vector')
        return {
          mode: 'hybrid',
          guessed: wordless && (leading[0]?.parts.vector ?? 0) < FAINT,
          hits: fuse(byKeyword, similar, leading, { alpha, method: fusion }),
        };
      if (similar.unembedded.size > 0)
        this.workspace.notify(
          `${plural(similar.unembedded.size, 'page')} changed since \`vault-tools embed\` last ran, and may be missed.`,
        );
      return { mode, hits: leading };
    } catch (error) {
      if (mode === 'vector' || !(error instanceof VaultError)) throw error;
      this.workspace.notify(`Searched by keyword only. ${error.message}`);
      return undefined;
    }
  }

  private async embed(model: Model, text: string): Promise<number[]> {
    const provider = await chooseProvider(false);
    const [vector = []] =
      provider.fingerprint === model.fingerprint ? await provider.embed([text]) : [];
    if (vector.length === model.probe.length) return vector;
    throw new VaultError(
      'provider_failed',
      `The embeddings were made by another model (${model.fingerprint}). Set that provider again, or run \`vault-tools embed\`.`,
    );
  }
}
