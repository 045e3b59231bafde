// The package as it is installed: its listed files and its dependencies, and none of the tools that built it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect, onTestFinished, test } from 'vitest';
import { Folder } from '../support/vault.js';

test('the command line, the library and its types, MCP and the server need no development dependency', async () => {
  const { root } = new Folder();
  const { files, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const file of ['package.json', ...files.filter((name) => !name.startsWith('!'))])
    cpSync(file, join(root, file), { recursive: true, filter: (path) => !/compiled$/.test(path) });
  for (const name of Object.keys(dependencies)) {
    const place = join(root, 'node_modules', name);
    mkdirSync(dirname(place), { recursive: true });
    symlinkSync(resolve('node_modules', name), place, 'junction');
  }
  const [vault, cli] = [new Folder(), join(root, 'dist/cli.cjs')];
  const node = (...args) => vault.run(process.execPath, args);
  expect(node(cli, 'init').status).toBe(0);
  vault.write('otters.html', '<h1>Otters</h1><p>Otters hold hands while they sleep.</p>');
  expect(node(cli, 'ingest', 'otters.html').status).toBe(0);
  const script = `import(process.argv[1]).then(async ({ openVault }) =>
    console.log((await (await openVault('.')).query({ text: 'otters' })).results[0].path))`;
  expect(node('-e', script, join(root, 'dist/index.js')).stdout).toBe('wiki/sources/otters.md\n');

  const tsc = resolve('node_modules/typescript/bin/tsc');
  expect(
    node(tsc, '-p', resolve('tsconfig.build.json'), '--outDir', join(root, 'dist/types')).output,
  ).toBe('');
  writeFileSync(
    join(root, 'use.mts'),
    `import { openVault } from 'vault-tools';
    export const path: string = (await (await openVault('.')).query({ text: 'a' })).results[0].path;`,
  );
  const strictly = '--noEmit --strict --module nodenext --target es2022'.split(' ');
  expect(node(tsc, ...strictly, join(root, 'use.mts')).output).toBe('');

  const client = new Client({ name: 'Test', version: '1' });
  onTestFinished(() => client.close());
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [cli, '-C', vault.root, 'mcp'],
      env: process.env,
    }),
  );
  const answer = await client.callTool({ name: 'query', arguments: { text: 'otters' } });
  expect(answer.content[0].text).toContain('wiki/sources/otters.md');

  const server = spawn(process.execPath, [cli, '-C', vault.root, 'serve', '--port', '0', '--json']);
  const ended = once(server, 'close');
  onTestFinished(async () => void (server.kill(), await ended));
  const { url } = JSON.parse(String(await once(server.stdout, 'data')));
  const asked = await fetch(`${url}/api/query`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ text: 'otters' }),
  });
  expect((await asked.json()).results[0].path).toBe('wiki/sources/otters.md');
});

test('each package that is built in brings its licence', () => {
  const notices = readFileSync('dist/LICENSES.txt', 'utf8').split(/^==== /m);
  for (const name of ['@modelcontextprotocol/server', 'zod', 'hono', 'jose', 'markdown-it'])
    expect(notices.find((notice) => notice.startsWith(`${name} `))).toMatch(/Copyright/);
});
