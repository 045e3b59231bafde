import { spawn } from 'node:child_process';
import { request } from 'node:http';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { onTestFinished } from 'vitest';
import { CLI_PATH } from '../../src/package.js';

/** The built server as a process of its own, on a free port of this machine, until the test ends. */
export async function serving(vault, ...args) {
  const child = spawn(process.execPath, [CLI_PATH, 'serve', '--port', '0', '--json', ...args], {
    cwd: vault.root,
    env: { ...process.env, ...vault.env },
  });
  const ended = new Promise((done) => child.on('close', done));
  const stop = () => (child.kill(), ended);
  onTestFinished(async () => void (await stop()));
  child.stderr.pipe(process.stderr);
  const first = await new Promise((done) => child.stdout.once('data', done).once('end', done));
  const { url, error } = JSON.parse(String(first));
  if (error) throw new Error(error.message);

  /** By node:http, because fetch lets nobody set Host. */
  const send = (
    path,
    { key, body, method = body === undefined ? 'GET' : 'POST', headers = {} } = {} as Record<
      string,
      never
    >,
  ) =>
    new Promise<{ status; headers; text; json }>((done, fail) => {
      const all = {
        'content-type': 'application/json',
        ...(key && { authorization: `Bearer ${key}` }),
        ...headers,
      };
      request(url + path, { method, headers: all, agent: false }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        done({
          status: response.statusCode,
          headers: response.headers,
          text,
          json: /^\{/.test(text) ? JSON.parse(text) : undefined,
        });
      })
        .on('error', fail)
        .end(typeof body === 'object' ? JSON.stringify(body) : body);
    });
  const as =
    (key) =>
    async (name, body = {}) =>
      (await send(`/api/${name}`, { key, body })).json;

  const mcp = async (key, options = {}) => {
    const client = new Client({ name: 'test', version: '1' }, options);
    const requestInit = { headers: { authorization: `Bearer ${key}` } };
    await client.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit }));
    onTestFinished(() => client.close());
    return client;
  };

  /** `text` grows as events come, and `open` turns false when the server ends the stream. */
  const follow = async (key?) => {
    const response = await fetch(`${url}/api/events`, {
      headers: key ? { authorization: `Bearer ${key}` } : {},
    });
    const stream = { text: '', open: true };
    (async () => {
      for await (const chunk of response.body) stream.text += Buffer.from(chunk).toString();
    })()
      .catch(() => undefined)
      .finally(() => (stream.open = false));
    return stream;
  };
  return { url, send, as, mcp, follow, stop };
}

export async function keyOf(vault, name, role, more = {}) {
  return (await (await vault.open()).keyAdd({ name, role, ...more })).key;
}

export const SOON = { timeout: 30_000 };
