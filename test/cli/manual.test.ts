import { readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { flagOf } from '../../src/cli/arguments.js';
import { commands, SHARED_FIELDS } from '../../src/cli/catalogue.js';
import { CLI_PATH } from '../../src/package.js';
import { Folder } from '../support/vault.js';

function inShell(script, folder = new Folder()) {
  const bin = new Folder().writeAll({
    'vault-tools': `#!/bin/sh\nexec "${process.execPath}" "${CLI_PATH}" "$@"\n`,
  });
  return [
    folder,
    folder.run('bash', ['-ec', script], { env: { PATH: `${bin.root}:${process.env.PATH}` } }),
  ] as const;
}

test("the README's transcript is what the commands print", () => {
  const transcript = Array.from(
    readFileSync('README.md', 'utf8').matchAll(/^```console\n([^]*?)^```/gm),
    ([, block]) => block,
  ).join('');
  const script = transcript
    .match(/^\$ .*/gm)
    .map((line) => `cat <<'END'\n${line}\nEND\n${line.slice(2)}\n`);
  const [, { status, stdout }] = inShell(`exec 2>&1\n${script.join('')}`);
  const pattern = transcript
    .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
    .replace(/^…\n/gm, '[^]*?')
    .replaceAll('…', '.*');
  expect([status, stdout]).toEqual([1, expect.stringMatching(new RegExp(`^${pattern}$`))]);
});

test('every command and flag that the manual and AGENTS.md name exists', () => {
  const known = commands();
  const files = [
    'AGENTS.md',
    'README.md',
    ...readdirSync('docs')
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const calls = files.flatMap(
    (file) =>
      readFileSync(file, 'utf8').match(
        /(?<=(^|[\s(])`vault-tools |^(\$ )?vault-tools )[a-z][^`\n#|]*/gm,
      ) ?? [],
  );
  expect(calls.length).toBeGreaterThan(150);
  for (const call of calls) {
    const { input } = known.find(({ name }) => `${call} `.startsWith(`${name} `)) ?? {};
    expect(input, call).toBeDefined();
    const flags = Object.entries({ ...input, ...SHARED_FIELDS }).map(
      ([key, field]) => flagOf(key, field).split(' ')[0],
    );
    expect(flags, call).toEqual(
      expect.arrayContaining(call.replace(/"[^"]*"|'[^']*'/g, '').match(/--[a-z-]+/g) ?? []),
    );
  }
  expect(readFileSync('AGENTS.md', 'utf8').split('\n').length).toBeLessThan(150);
});

test('the commands of the getting-started page work as they are written', () => {
  const blocks = [
    ...readFileSync('docs/getting-started.md', 'utf8').matchAll(/^```sh\n([^]*?)^```/gm),
  ];
  const script = blocks
    .map(([, commands]) => commands)
    .filter((commands) => !commands.startsWith('npm '));
  const [folder, run] = inShell(script.join(''));
  expect(run).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('because it evicted live sessions'),
  });
  expect(new Folder(folder.path('team-memory')).git('log', '-1', '--format=%s')).toBe(
    '[edit] Say where sessions live',
  );
});
