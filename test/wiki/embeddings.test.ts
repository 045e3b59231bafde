import { createServer } from 'node:http';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { Folder, newVault, page } from '../support/vault.js';

// A model small enough to read: one dimension for each subject.
const SUBJECTS = [/car|automobile/i, /dog|puppy/i, /plain text/];
const KEY = ['k', Date.now()].join('-');

let server, env, requests, behave;

beforeAll(async () => {
  server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    requests.push({ ...body, url: request.url, authorization: request.headers.authorization });
    if (behave(response, body)) return;
    const data = body.input.map((text, index) => ({
      index,
      embedding: [...SUBJECTS.map((subject) => Number(subject.test(text))), 0.05],
    }));
    response.end(JSON.stringify({ data: data.reverse() }));
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  const url = `http://127.0.0.1:${server.address().port}/v1`;
  env = { VAULT_EMBED_URL: url, VAULT_EMBED_MODEL: 'tiny', VAULT_EMBED_KEY: KEY };
});
beforeEach(() => void ([requests, behave] = [[], () => false]));
afterAll(() => server.close().closeAllConnections());

async function call(vault, args, more = {}) {
  const { status, output } = await vault.start([...args, '--json'], { ...env, ...more });
  return { status, ...JSON.parse(output.slice(output.indexOf('{'), output.lastIndexOf('}') + 1)) };
}

async function smallVault() {
  const vault = await newVault();
  vault.addPage('car', page('Transport', {}, 'The car is red.\n\n## Parking\n\nBehind the shop.'));
  vault.addPage('dog', page('Pets', {}, 'The dog sleeps.'));
  return vault.given();
}

const titlesOf = ({ results }) => results.map(({ title }) => title);

test('with embeddings the default is hybrid, and only changed passages are embedded again', async () => {
  const vault = await smallVault();
  expect(await call(vault, ['query', 'automobile'])).toMatchObject({ mode: 'keyword', total: 0 });
  expect(requests).toEqual([]);
  const first = await call(vault, ['embed']);
  expect([first.embedded, vault.dirty()]).toEqual([first.passages, '']);
  expect(requests[0]).toMatchObject({
    url: '/v1/embeddings',
    model: 'tiny',
    authorization: `Bearer ${KEY}`,
  });
  expect(await call(vault, ['query', 'automobile'])).toMatchObject({
    mode: 'hybrid',
    results: [{ title: 'Transport', snippet: 'The car is red.' }],
  });
  const asked = async (...flags) => titlesOf(await call(vault, ['query', 'puppy shop', ...flags]));
  expect(await asked('--alpha', '0.1')).toEqual(['Transport', 'Pets']);
  expect(await asked('--alpha', '0.9')).toEqual(['Pets', 'Transport']);
  expect(await asked('--mode', 'vector')).toEqual(['Pets']);
  expect((await asked('--fusion', 'rrf')).sort()).toEqual(['Pets', 'Transport']);

  vault.replace('wiki/concepts/car.md', 'shop', 'stable');
  vault.addPage('new', page('Zebras'));
  expect(titlesOf(await call(vault, ['query', 'zebras']))[0]).toBe('Zebras');
  expect(await call(vault, ['embed'])).toMatchObject({ embedded: 2, rebuilt: false });
});

test('a changed model is never mixed with the old vectors, and rebuilds them', async () => {
  const vault = await smallVault();
  const { passages } = await call(vault, ['embed']);
  const other = { VAULT_EMBED_MODEL: 'other' };
  expect(await call(vault, ['query', 'car'], other)).toMatchObject({
    mode: 'keyword',
    notices: [expect.stringContaining('another model')],
  });
  expect(await call(vault, ['embed'], other)).toMatchObject({ embedded: passages, rebuilt: true });
});

test('embed works in batches, retries on 429, and resumes after a failure', async () => {
  const notes = Array.from({ length: 70 }, (_, at) => [`n${at}.md`, `Note ${at}.`]);
  const folder = new Folder().writeAll(Object.fromEntries(notes));
  const before = folder.contents();
  behave = (response) =>
    (requests.length === 2 && response.writeHead(429, { 'retry-after': '0' }).end()) ||
    (requests.length === 4 && response.writeHead(401).end(`bad key ${KEY}`));
  expect(await call(folder, ['embed'])).toMatchObject({
    status: 2,
    error: { code: 'provider_failed', message: expect.stringMatching(/401: bad key \[key]$/) },
  });
  expect(await call(folder, ['embed'])).toMatchObject({ passages: 70, embedded: 38 });
  expect(requests.map(({ input }) => input.length)).toEqual([1, 32, 32, 32, 1, 32, 6]);
  expect(folder.contents()).toEqual(before);
});

test.each([
  ['answered 500', (response) => response.writeHead(500).end()],
  ['one vector for each text', (response) => response.end('<html>')],
  ['did not answer within', () => true],
])('a provider that fails (%s) leaves keywords, and fails --mode vector', async (cause, how) => {
  const vault = await smallVault();
  await call(vault, ['embed']);
  behave = how;
  const soon = { VAULT_EMBED_TIMEOUT: cause.includes('within') ? '0.2' : '64.01' };
  expect(await call(vault, ['query', 'dog'], soon)).toMatchObject({
    status: 0,
    mode: 'keyword',
    results: [{ title: 'Pets' }],
    notices: [expect.stringContaining(cause)],
  });
  expect(await call(vault, ['query', 'dog', '--mode', 'vector'], soon)).toMatchObject({
    status: 2,
    error: { code: 'provider_failed', message: expect.stringContaining(cause) },
  });
});

test("an endpoint comes from the user's own settings, whose key goes to no other address", async () => {
  const vault = await smallVault();
  const settings = `embeddings:\n  url: ${env.VAULT_EMBED_URL}\n  model: mine\n  key: ${KEY}\n`;
  const own = {
    XDG_CONFIG_HOME: new Folder().writeAll({ 'vault-tools/settings.yaml': settings }).root,
    VAULT_EMBED_MODEL: undefined,
    VAULT_EMBED_KEY: undefined,
  };
  await call(vault, ['embed'], { ...own, VAULT_EMBED_URL: undefined });
  expect(requests[0]).toMatchObject({ model: 'mine', authorization: `Bearer ${KEY}` });
  const elsewhere = { VAULT_EMBED_URL: `${env.VAULT_EMBED_URL}/other`, VAULT_EMBED_MODEL: 'x' };
  await call(vault, ['embed'], { ...own, ...elsewhere });
  expect(requests.at(-1)).toMatchObject({ model: 'x', authorization: undefined });
});

test('the local model finds a page that shares no word with the question', async () => {
  const vault = await smallVault();
  expect(vault.json('embed').model).toMatch(/^local/);
  expect(titlesOf(vault.json('query', 'where is the vehicle kept?', '--mode', 'vector'))[0]).toBe(
    'Transport',
  );
});

test('a passage that the endpoint refuses is named, and the others are embedded', async () => {
  const vault = await smallVault();
  behave = (response, { input }) =>
    input.join().includes('shop') && response.writeHead(400).end('too long');
  const { status, passages, embedded, notices } = await call(vault, ['embed']);
  expect([status, passages - embedded, notices]).toEqual([
    0,
    1,
    [expect.stringMatching(/^wiki.concepts.car.md:\d+ .*too long/)],
  ]);
  expect((await call(vault, ['query', 'puppy'])).notices).toEqual([
    expect.stringContaining('nearest in meaning'),
  ]);
});
