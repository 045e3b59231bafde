import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { sessionOf } from '../support/agents.js';
import { keyOf, serving, SOON } from '../support/server.js';
import { codeRepository, newVault, oneUser, page, sharedVault } from '../support/vault.js';

test('without keys it serves this machine alone, under its own name and to its own page', async () => {
  const vault = await newVault();
  await expect(serving(vault, '--host', '0.0.0.0')).rejects.toThrow('this machine alone');
  await expect(serving(vault, '--url', 'https://memory.example.com')).rejects.toThrow(
    'this machine alone',
  );
  const { send, url } = await serving(vault);
  const statusWith = async (headers) => (await send('/api/list', { headers })).status;
  expect([await statusWith({}), await statusWith({ origin: url })]).toEqual([200, 200]);
  for (const headers of [
    { host: 'other.example' },
    { origin: 'http://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
  ])
    expect(await statusWith(headers)).toBe(403);
  expect(
    (
      await send('/api/remember', {
        body: '{"text":"a"}',
        headers: { 'content-type': 'text/plain' },
      })
    ).status,
  ).toBe(400);

  await keyOf(vault, 'first', 'reader');
  expect(await statusWith({})).toBe(401);
  vault.cli('key', 'revoke', 'first');
  expect([await statusWith({}), (await send('/api/health')).json]).toEqual([401, { ok: true }]);
});

test('REST follows the declarations, with ETags, and commits name the key', async () => {
  const vault = await newVault();
  const key = await keyOf(vault, 'bot', 'writer');
  const { send, as } = await serving(vault);
  const made = await as(key)('new', {
    type: 'concept',
    title: 'Cache',
    body: 'Old.',
    actor: 'somebody-else',
  });
  expect(vault.git('log', '-1')).toContain('Actor: bot');
  const { headers, json } = await send('/api/read?ref=cache', { key });
  expect([headers.etag, json.content]).toEqual([`"${made.hash}"`, vault.read(made.path)]);
  expect(
    (await send('/api/read?ref=cache', { key, headers: { 'if-none-match': headers.etag } })).status,
  ).toBe(304);
  const edit = () =>
    send('/api/edit', {
      key,
      body: { ref: 'cache', body: 'New.' },
      headers: { 'if-match': headers.etag },
    });
  expect([(await edit()).status, (await edit()).status]).toEqual([200, 412]);
  expect(
    (await send('/api/query?text=cache&limit=1&type=concept', { key })).json.results,
  ).toHaveLength(1);

  const statuses = [
    await send('/api/edit?ref=cache&append=x', { key }),
    await send('/api/task/next?claim=true', { key }),
    await send('/api/new', { key, body: '{"type":' }),
    await send('/api/new', { key, body: { type: 'concept', title: 'B', tag: ['no slash'] } }),
    await send('/api/key/add', { key, body: {} }),
    await send('/api/remember', { key, body: { text: 'a', commit: false } }),
    await send('/api/remember', { key, body: '', headers: { 'content-length': 17 << 20 } }),
  ];
  expect(statuses.map(({ status }) => status)).toEqual([405, 405, 400, 422, 404, 403, 413]);
  const { paths } = (await send('/api/openapi.json')).json;
  expect(
    paths['/api/task/add'].post.requestBody.content['application/json'].schema.required,
  ).toEqual(['title']);
  expect(vault.json('audit', '--actor', 'bot', '--operation', 'read').total).toBe(2);
  expect(
    JSON.stringify(vault.contents()) +
      vault.read('.git/vault-tools/root/keys.json') +
      vault.cli('key', 'list').output,
  ).not.toContain(key);
});

test('keys have a rate and a budget, and failed sign-ins are slowed', async () => {
  const vault = await newVault();
  const [quick, thrifty, plain] = [
    await keyOf(vault, 'a', 'reader', { rate: 2 }),
    await keyOf(vault, 'b', 'reader', { dailyBudget: 2 }),
    await keyOf(vault, 'c', 'reader'),
  ];
  const first = await serving(vault);
  const statuses = async ({ send }, key, count) => {
    const all = [];
    while (all.length < count) all.push((await send('/api/tags', { key })).status);
    return all;
  };
  expect([await statuses(first, quick, 3), await statuses(first, thrifty, 3)]).toEqual([
    [200, 200, 429],
    [200, 200, 429],
  ]);
  await first.stop();
  const second = await serving(vault);
  expect([await statuses(second, thrifty, 1), await statuses(second, plain, 1)]).toEqual([
    [429],
    [200],
  ]);
  expect((await statuses(second, 'wrong', 11)).slice(-2)).toEqual([401, 429]);
  expect(
    Number((await second.send('/api/tags', { key: 'wrong' })).headers['retry-after']),
  ).toBeGreaterThan(0);
  expect(await statuses(second, plain, 1)).toEqual([200]);
  expect(vault.json('audit', '--operation', 'sign-in').total).toBe(10);
});

test('a cookie and a stream end with their key, and files are never active content', async () => {
  const vault = (await newVault())
    .writeAll({ 'raw/a.html': '<script>1</script>', 'raw/b.svg': '<svg/>', 'raw/c d.png': 'x' })
    .given();
  const key = await keyOf(vault, 'visitor', 'reader');
  const { send, follow } = await serving(vault);
  const [cookie] = (await send('/api/session', { body: { key } })).headers['set-cookie'];
  expect(cookie).toMatch(/HttpOnly.*SameSite=Strict/);
  const headers = { cookie: cookie.split(';')[0] };
  const types = ['a.html', 'b.svg', 'c%20d.png'].map(
    async (name) => (await send(`/files/raw/${name}`, { headers })).headers['content-type'],
  );
  expect(await Promise.all(types)).toEqual([
    'application/octet-stream',
    'application/octet-stream',
    'image/png',
  ]);
  for (const path of ['.git/config', '.vault/config.yaml', '..%2Fx'])
    expect((await send(`/files/${path}`, { headers })).status).toBe(404);
  const stream = await follow(key);
  vault.cli('key', 'revoke', 'visitor');
  expect((await send('/api/list', { headers })).status).toBe(401);
  await expect.poll(() => stream.open, SOON).toBe(false);
});

test('a key for one vault reaches no other', async () => {
  const [vault, other] = [await newVault(), await newVault()];
  oneUser(vault, other);
  other.addPage('walrus', page('Walrus'));
  other.given().cli('vaults', 'add', 'other', '--global');
  const [key, otherKey] = [await keyOf(vault, 'a', 'admin'), await keyOf(other, 'b', 'reader')];
  const { send, as } = await serving(vault, '--with', 'other');
  const read = async (own) => (await send('/v/other/api/read?ref=walrus', { key: own })).status;
  expect([await read(key), await read(otherKey)]).toEqual([401, 200]);
  const answers = [
    await as(key)('read', { ref: 'other:walrus' }),
    await as(key)('read', { ref: 'walrus', vault: 'other' }),
    await as(key)('query', { text: 'walrus' }),
  ];
  expect(answers.map(({ error, total }) => error?.code ?? total)).toEqual([
    'not_found',
    'outside_vault',
    0,
  ]);
});

test("a token is held to the issuer's keys, issuer, audience and expiry", async () => {
  const [own, foreign] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const keys = [await exportJWK(own.publicKey)];
  const provider = createServer(({ url }, response) =>
    response.end(
      JSON.stringify(url === '/keys' ? { keys } : { issuer, jwks_uri: `${issuer}/keys` }),
    ),
  );
  await new Promise((done) => provider.listen(0, '127.0.0.1', done));
  onTestFinished(() => void provider.close());
  const issuer = `http://127.0.0.1:${provider.address().port}`;
  const vault = await newVault();
  const { send, url, mcp } = await serving(vault, '--issuer', issuer);
  const token = (claims = {}, key = own.privateKey) =>
    new SignJWT({
      iss: issuer,
      aud: `${url}/mcp`,
      sub: 'user-7',
      exp: Math.floor(Date.now() / 1000) + 600,
      scope: 'vault:write',
      ...claims,
    })
      .setProtectedHeader({ alg: 'ES256' })
      .sign(key);
  const write = async (key) =>
    (await send('/api/remember', { key: await key, body: { text: 'A' } })).status;
  const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${(await token()).split('.')[1]}.`;
  for (const bad of [
    token({}, foreign.privateKey),
    token({ iss: 'https://other.example' }),
    token({ aud: 'other' }),
    token({ exp: 1 }),
    token({ exp: undefined }),
    unsigned,
  ])
    expect(await write(bad)).toBe(401);
  expect([await write(token({ roles: ['reader'] })), await write(token())]).toEqual([403, 200]);
  expect(vault.git('log', '-1')).toContain('Actor: user-7');
  expect(
    (await send('/api/list', { key: await token({ scope: 'openid' }) })).headers[
      'www-authenticate'
    ],
  ).toContain('insufficient_scope');
  expect((await (await mcp(await token())).listTools()).tools).toHaveLength(12);

  const address = /resource_metadata="(.*?)"/.exec(
    (await send('/mcp', { body: {} })).headers['www-authenticate'],
  )[1];
  expect((await send(address.slice(url.length))).json).toMatchObject({
    resource: `${url}/mcp`,
    authorization_servers: [issuer],
  });
});

test.each(['legacy', { pin: '2026-07-28' }])(
  'the MCP client sees only the tools that its key may use: %j',
  async (mode) => {
    const options = { versionNegotiation: { mode } };
    const vault = await newVault();
    const [reading, writing] = [
      await keyOf(vault, 'a', 'reader'),
      await keyOf(vault, 'b', 'writer'),
    ];
    const { mcp } = await serving(vault);
    const [reader, writer] = [await mcp(reading, options), await mcp(writing, options)];
    const { tools } = await reader.listTools();
    expect(tools.map(({ annotations }) => annotations.readOnlyHint)).toEqual(Array(6).fill(true));
    expect(JSON.stringify((await writer.listTools()).tools)).not.toMatch(
      /"audit"|"sweep"|"promote"/,
    );
    await expect(reader.callTool({ name: 'edit', arguments: {} })).rejects.toThrow('no tool');
    await writer.callTool({
      name: 'create',
      arguments: { action: 'new', type: 'concept', title: 'Walrus' },
    });
    expect(
      (await reader.callTool({ name: 'query', arguments: { text: 'walrus' } })).content[0].text,
    ).toContain('wiki/concepts/walrus.md');
    expect(vault.git('log', '-1')).toContain('Actor: b');
  },
);

test('events tell of writes, hand edits and pulls, and two servers share a vault through git', async () => {
  const [, vault, other] = await sharedVault(2);
  const [first, second] = [
    await serving(vault, '--sync-every', '1s'),
    await serving(other, '--sync-every', '1s'),
  ];
  const stream = await first.follow();
  await first.as(undefined)('new', { type: 'note', title: 'Served' });
  await second.as(undefined)('new', { type: 'note', title: 'Pulled' });
  vault.write('memory/notes/by-hand.md', 'Text.\n');
  for (const name of ['served', 'pulled', 'by-hand'])
    await expect.poll(() => stream.text, SOON).toContain(`memory/notes/${name}.md`);
  await expect.poll(() => other.exists('memory/notes/served.md'), SOON).toBe(true);
});

test("an agent's hooks and settings can point at a server", async () => {
  const [vault, code] = [await newVault(), codeRepository()];
  oneUser(code);
  await (await vault.open()).taskAdd({ title: 'Feed the walrus' });
  code.env.VAULT_TOOLS_KEY = await keyOf(vault, 'bot', 'writer');
  const { url, stop } = await serving(vault);
  for (const agent of ['claude', 'codex'])
    expect(code.cli('setup', agent, '--server', `${url}/mcp`).status).toBe(0);
  expect(code.read('.claude/settings.json')).toContain(`hook stop --agent claude --server ${url} `);
  expect(code.read('.mcp.json') + code.read('.codex/config.toml')).toMatch(
    /Bearer \$\{VAULT_TOOLS_KEY\}[^]*bearer_token_env_var/,
  );
  expect(code.json('setup', 'codex', '--server', url).results).toEqual([]);

  const agent = sessionOf('claude', code);
  const fire = (event, input = {}) => agent.fire(event, input, '--server', url);
  expect(agent.context(fire('session-start'))).toContain('Feed the walrus');
  fire('post-tool-use', agent.write(code.write('src/a.ts', '1'), '1'));
  fire('session-end');
  expect(vault.git('log', '-1', '-p')).toMatch(/Actor: bot[^]*Edited src\/a.ts/);
  await stop();
  expect(agent.context(fire('session-start'))).toContain('gave no answer');
  code.cli('setup', 'claude', '--remove');
  expect(code.exists('.mcp.json')).toBe(false);
});
