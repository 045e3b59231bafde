import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { parsePage } from '../../src/markdown/page.js';
import { PAGE_FACTS } from '../../src/vault/derived.js';
import { parseAhead } from '../../src/vault/parse-ahead.js';
import { parseBatch } from '../../src/vault/parse-batch.js';
import { page } from '../support/vault.js';
import { viewOf } from '../support/view.js';

const text = (at) =>
  page(
    `Page ${at}`,
    at % 50 ? {} : { odd: '{ a: 1 }' },
    `[[p${at}]] ${at % 40 ? '' : '<b>`[[no]]`</b>'}`,
  );

test('the built worker parses as the main thread does, with remark and yaml too', async () => {
  const batch = { pages: [text(0), text(1), '\0\0\0'].map((one) => Buffer.from(one)), fields: {} };
  const worker = new Worker('./dist/worker.cjs');
  worker.postMessage(batch);
  const [parsed] = await once(worker, 'message');
  await worker.terminate();
  expect(parsed).toEqual(await parseBatch(batch));
});

test.skipIf(availableParallelism() < 2)(
  'every page gets its own facts, whichever thread parsed it',
  async () => {
    const files = Array.from({ length: 2500 }, (_, at) => [`wiki/p${at}.md`, text(at)]);
    const view = await viewOf(Object.fromEntries(files));
    await parseAhead(view, view.pagePaths);
    for (const [path, content] of files) {
      expect(view.cache.has(PAGE_FACTS, view.files.get(path).id)).toBe(true);
      expect((await view.page(path)).facts).toEqual(await parsePage(content));
    }
  },
);
