import { runCommandLine } from './program.js';

for (const stream of [process.stdout, process.stderr]) {
  // The reader has gone, as `head` does. That is no reason to stop a write half-way.
  stream.on('error', () => undefined);
}
void runCommandLine(process.argv.slice(2)).then((status) => (process.exitCode = status));
