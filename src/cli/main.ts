import { messageOf, systemCode } from '../errors.js';
import { runCommandLine } from './program.js';
import { print, styled } from './terminal.js';

let unwritten: unknown;
// The reader may have gone, as `head` does. No failure to print is a reason to stop a write half-way.
process.stdout.on('error', (error: Error) => (unwritten ??= error));
process.stderr.on('error', () => undefined);

const flushed = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((done) => stream.write('', done));

void runCommandLine(process.argv.slice(2)).then(async (status) => {
  const failure = await flushed(process.stdout).then((last) => unwritten ?? last);
  const lost = Boolean(failure) && !/^(EPIPE|EOF|ECONNRESET)$/.test(systemCode(failure) ?? '');
  if (lost)
    print(
      process.stderr,
      `${styled('red', 'error:')} The output could not be written. ${messageOf(failure)}`,
    );
  await flushed(process.stderr);
  // Left to itself, Node would first wait for V8 to finish optimising code that will never run.
  process.exit(lost ? 2 : status);
});
