import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI_PATH } from '../../src/package.js';
import { Folder } from '../support/vault.js';

test('the commands of the getting-started page work as they are written', () => {
  const blocks = [
    ...readFileSync('docs/getting-started.md', 'utf8').matchAll(/^```sh\n([^]*?)^```/gm),
  ];
  const script = blocks
    .map(([, commands]) => commands)
    .filter((commands) => !commands.startsWith('npm '));
  const folder = new Folder().writeAll({
    'bin/vault-tools': `#!/bin/sh\nexec "${process.execPath}" "${CLI_PATH}" "$@"\n`,
  });
  const run = folder.run('bash', ['-ec', script.join('')], {
    env: { PATH: `${folder.path('bin')}:${process.env.PATH}` },
  });
  expect(run).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('because it evicted live sessions'),
  });
  expect(new Folder(folder.path('team-memory')).git('log', '-1', '--format=%s')).toBe(
    '[edit] Say where sessions live',
  );
});
