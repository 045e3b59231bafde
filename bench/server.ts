// 20 clients on loopback for 30 seconds, each sending its next request as soon as it has an answer.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { pagePath } from './pages.js';
import { question, tool, type BenchVault } from './vault.js';

const [CLIENTS, SECONDS, WRITE_EVERY] = [20, 30, 20];

export async function serverLoad(vault: BenchVault, restricted: boolean): Promise<string> {
  const inVault = (program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd: vault.root, encoding: 'utf8', maxBuffer: 2 ** 28 });
  vault.settle();
  if (restricted)
    appendFileSync(
      join(vault.root, '.vault/config.yaml'),
      `access: { roles: { writer: { deny: ['tag:access/closed', ${pagePath(999)}] } } }\n`,
    );
  const run = `run${Date.now()}`;
  const { key } = JSON.parse(
    inVault(...tool('key', 'add', run, '--role', 'writer', '--rate', '1000000', '--json')),
  );
  const [program, ...args] = tool('serve', '--port', '0', '--json');
  const server = spawn(program, args, { cwd: vault.root, stdio: ['ignore', 'pipe', 'inherit'] });
  const { url } = JSON.parse(String(await once(server.stdout, 'data')));
  const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
  const times: Record<string, number[]> = { query: [], read: [], edit: [] };
  let [sent, errors] = [0, 0];
  const send = async (name: string, input: object) => {
    const start = performance.now();
    const response = await fetch(`${url}/api/${name}`, {
      method: 'POST',
      headers,
      body: JSON.stringify(input),
    });
    const text = await response.text();
    if (!response.ok && errors++ === 0) console.error(text);
    times[name].push(performance.now() - start);
  };
  await send('query', { text: question(0) });
  times.query = [];
  const end = Date.now() + SECONDS * 1000;
  const client = async () => {
    while (Date.now() < end) {
      const at = ++sent;
      // The writers share a few pages, so that a lost write would show.
      if (at % WRITE_EVERY === 0)
        await send('edit', { ref: pagePath(at % 7), append: `Note ${run} ${at}.` });
      else
        await (at % 4 === 1
          ? send('read', { ref: pagePath(at % 500) })
          : send('query', { text: question(at) }));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  server.kill();
  await once(server, 'close');
  const kept = inVault('git', 'grep', '-h', `^Note ${run} `, 'HEAD', '--', 'wiki')
    .trim()
    .split('\n').length;
  const at = (name: string, share: number) =>
    times[name].toSorted((a, b) => a - b)[Math.ceil(times[name].length * share) - 1].toFixed(0);
  return `${sent} requests, ${errors} errors, ${times.edit.length - kept} of ${times.edit.length} writes lost. Search: median ${at('query', 0.5)} ms, 95th percentile ${at('query', 0.95)} ms. Write: median ${at('edit', 0.5)} ms.`;
}
