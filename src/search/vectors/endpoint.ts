import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, VaultError } from '../../errors.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { TextRefused, type Endpoint, type Provider } from './provider.js';

const LONGEST_WAIT_SECONDS = 60;

/** Any OpenAI-compatible embeddings endpoint. A question is not `patient`: it has keywords to fall back on. */
export function endpointProvider(
  { url, model, key, timeout }: Endpoint,
  patient: boolean,
): Provider {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address || !/^https?:$/.test(address.protocol) || address.username || !model) {
    const needed =
      'VAULT_EMBED_URL, such as http://localhost:11434/v1, VAULT_EMBED_MODEL, and any key in VAULT_EMBED_KEY';
    throw new VaultError('provider_failed', `An embeddings endpoint needs ${needed}.`);
  }
  address.pathname = address.pathname
    .replace(/^\/$/, '/v1')
    .replace(/(\/embeddings)?\/?$/, '/embeddings');
  const seconds = timeout ?? (patient ? 120 : 10);
  const failure = (cause: string, status = 0): VaultError =>
    new ([400, 413, 422].includes(status) ? TextRefused : VaultError)(
      'provider_failed',
      `The embeddings endpoint at ${address.host} ${key ? cause.replaceAll(key, '[key]') : cause}`,
    );

  const post = async (input: string[]): Promise<{ status: number; text: string; wait: number }> => {
    const headers = {
      'content-type': 'application/json',
      ...(key && { authorization: `Bearer ${key}` }),
    };
    try {
      // It takes whole milliseconds only, and 2.01 * 1000 is not whole.
      const signal = AbortSignal.timeout(Math.ceil(seconds * 1000));
      const response = await fetch(address, {
        method: 'POST',
        headers,
        body: JSON.stringify({ model, input }),
        signal,
        redirect: 'error',
      });
      return {
        status: response.status,
        text: await response.text(),
        wait: Number(response.headers.get('retry-after') ?? NaN),
      };
    } catch (error) {
      const late = error instanceof Error && error.name === 'TimeoutError';
      throw failure(
        late
          ? `did not answer within ${seconds} s.`
          : `cannot be reached: ${messageOf((error as Error).cause ?? error)}.`,
      );
    }
  };
  const embed: Provider['embed'] = async (input) => {
    for (let attempt = 0; ; attempt++) {
      const { status, text, wait } = await post(input);
      const vectors = status === 200 ? vectorsIn(text, input.length) : undefined;
      if (vectors) return vectors;
      const pause = wait >= 0 ? wait : 0.25 * 2 ** attempt;
      const again =
        (status === 429 || status >= 502) &&
        attempt < (patient ? 7 : 1) &&
        pause <= (patient ? LONGEST_WAIT_SECONDS : 2);
      if (status === 200) throw failure('did not answer with one vector for each text.');
      if (!again)
        throw failure(
          `answered ${status}: ${shorten(oneLine(key ? text.replaceAll(key, '[key]') : text), 200)}`,
          status,
        );
      await sleep(pause * 1000);
    }
  };
  return { fingerprint: `endpoint ${model}`, batch: 32, embed };
}

function vectorsIn(text: string, count: number): number[][] | undefined {
  try {
    const { data } = JSON.parse(text) as { data: { index?: number; embedding: number[] }[] };
    const vectors = data
      .toSorted((a, b) => (a.index ?? 0) - (b.index ?? 0))
      .map(({ embedding }) => embedding);
    const sound = vectors.every(
      (vector) =>
        vector.length > 0 && vector.length === vectors[0]?.length && vector.every(Number.isFinite),
    );
    return sound && vectors.length === count ? vectors : undefined;
  } catch {
    return undefined;
  }
}
