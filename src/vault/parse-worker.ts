import { parentPort } from 'node:worker_threads';
import { parseBatch, type Batch } from './parse-batch.js';

// Answers go back in the order of the batches.
let queue = Promise.resolve();
parentPort?.on('message', (batch: Batch) => {
  queue = queue.then(async () => parentPort?.postMessage(await parseBatch(batch)));
});
