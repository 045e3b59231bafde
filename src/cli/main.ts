import { runCommandLine } from './program.js';

const streams = [process.stdout, process.stderr];
// The reader has gone, as `head` does. That is no reason to stop a write half-way.
for (const stream of streams) stream.on('error', () => undefined);

void runCommandLine(process.argv.slice(2)).then(async (status) => {
  await Promise.all(streams.map((stream) => new Promise((flushed) => stream.write('', flushed))));
  // Left to itself, Node would first wait for V8 to finish optimising code that will never run.
  process.exit(status);
});
