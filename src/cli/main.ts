#!/usr/bin/env node
import { runCommandLine } from './program.js';

for (const stream of [process.stdout, process.stderr]) {
  // The reader has gone, as `head` does. That is no reason to stop a write half-way.
  stream.on('error', () => undefined);
}
process.exitCode = await runCommandLine(process.argv.slice(2));
