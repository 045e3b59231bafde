import { symlinkSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { afterEach, expect, test } from 'vitest';
import { MOST_BYTES } from '../../src/mcp/bounded.js';
import { TOOLS } from '../../src/mcp/tools.js';
import { OPERATIONS } from '../../src/operations/all.js';
import { CLI_PATH } from '../../src/package.js';
import { makeDocx } from '../support/documents.js';
import { newVault, oneUser, outside, page } from '../support/vault.js';

const open: Client[] = [];
afterEach(() => Promise.all(open.splice(0).map((client) => client.close())));

async function connect(vault, { args = [], env = {}, mode = { pin: '2026-07-28' } } = {}) {
  const client = new Client({ name: 'test-agent', version: '1' }, { versionNegotiation: { mode } });
  open.push(client);
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [CLI_PATH, 'mcp', ...args],
      cwd: vault.root,
      env: { ...process.env, ...vault.env, ...env },
    }),
  );
  const call = async (name, input = {}) => {
    const { content, isError = false } = await client.callTool({ name, arguments: input });
    const texts = content.map(({ text }) => text);
    const fields = texts[0].startsWith('{') ? JSON.parse(texts.shift()) : {};
    expect(isError).toBe('error' in fields);
    expect(Buffer.byteLength(content.map(({ text }) => text).join(''))).toBeLessThan(
      MOST_BYTES + 200,
    );
    return { ...fields, text: texts[0] };
  };
  return { client, call };
}

test.each([
  [{ pin: '2026-07-28' }, '2026-07-28'],
  ['legacy', '2025-11-25'],
])(
  'a client (%j) briefs, ingests, asks, edits, works a task and traces a decision',
  async (mode, version) => {
    const vault = await newVault();
    vault.cli('task', 'add', 'Move the sessions');
    const { client, call } = await connect(vault, { mode });
    expect(client.getNegotiatedProtocolVersion()).toBe(version);
    expect((await call('briefing')).text).toContain('move-the-sessions');

    const text = '# Postmortem\n\nRedis evicted live sessions under memory pressure on Friday.\n';
    const ingested = await call('create', { action: 'ingest', text, name: 'postmortem' });
    expect(vault.read(ingested.results[0].source)).toBe(text);
    const [{ path }] = (await call('query', { text: 'why were sessions evicted?' })).results;
    expect(path).toBe(ingested.results[0].page);

    const docx = makeDocx(['# Otters', 'They hold hands.']);
    const sent = { action: 'ingest', name: 'a.docx', text: docx.toString('base64'), base64: true };
    expect(vault.read((await call('create', sent)).results[0].page)).toContain('They hold hands.');

    const { hash } = await call('read', { ref: path });
    expect(await call('edit', { ref: path, append: 'Use Postgres.', ifHash: hash })).toMatchObject({
      commit: vault.head(),
    });
    expect((await call('edit', { ref: path, append: 'Stale.', ifHash: hash })).error).toMatchObject(
      {
        code: 'stale_content',
        try: expect.stringContaining('Read the page again'),
      },
    );
    expect(vault.read(path)).not.toContain('Stale.');

    const { task } = await call('task', { action: 'next', claim: true });
    expect(task.claim.actor).toBe('Test');
    await call('task', { action: 'move', id: task.id, status: 'done', evidence: ['It works'] });
    expect((await call('recall', { action: 'task', id: task.id })).status).toBe('done');
    const decision = {
      summary: 'Session store',
      category: 'storage',
      decision: 'Postgres',
      reasoning: 'No eviction',
    };
    await call('record', { action: 'decision', ...decision, input: [path] });
    expect(
      (await call('recall', { action: 'precedents', text: 'session store' })).results,
    ).toMatchObject([{ id: 'session-store', stale: false }]);
    expect(vault.dirty()).toBe('');
  },
);

test.each(['auto', 'legacy'])(
  'without a stated actor, a commit names the client (%s)',
  async (mode) => {
    const vault = await newVault();
    const { call } = await connect(vault, { mode, env: { GIT_AUTHOR_NAME: '' } });
    await call('create', { action: 'new', type: 'note', title: 'Mine', body: null });
    expect(vault.git('log', '-1', '--format=%b')).toContain('Actor: test-agent');
  },
);

test('every operation that is meant for agents is in a tool, and a reading tool has none that must write', () => {
  const actions = TOOLS.flatMap(({ actions, effect }) =>
    Object.values(actions).map((one) => ({
      effect,
      ...(typeof one === 'string' ? { operation: one } : one),
    })),
  );
  const meant = Object.entries(OPERATIONS).filter(
    ([, one]) => !one.forPeople && !one.internal && !one.compatibility,
  );
  expect(new Set(actions.map(({ operation }) => operation))).toEqual(
    new Set(meant.map(([name]) => name)),
  );
  for (const { operation, only, without = [] } of actions.filter(
    ({ effect }) => effect === 'reads',
  )) {
    const { writes, writesWith } = OPERATIONS[operation];
    const offered = writesWith?.filter((key) => only?.includes(key) ?? !without.includes(key));
    expect([operation, offered ?? writes]).toEqual([operation, writesWith ? [] : false]);
  }
});

test("the definitions are small, and follow the vault's own types and statuses", async () => {
  const vault = await newVault();
  oneUser(vault);
  vault.cli('vaults', 'add', 'global', (await newVault()).root);
  const { client, call } = await connect(vault, { mode: 'legacy' });
  let told = 0;
  client.setNotificationHandler('notifications/tools/list_changed', () => told++);
  await client.listTools();
  vault.write(
    '.vault/schemas/runbook.json',
    '{"properties": {"status": {"enum": ["live", "retired"]}}}',
  );
  await call('briefing');
  const { tools } = await client.listTools();
  expect(told).toBe(1);
  expect(tools).toEqual(JSON.parse(vault.cli('mcp', 'tools').stdout).tools);
  expect(tools.length).toBeLessThanOrEqual(12);
  expect(Buffer.byteLength(JSON.stringify(tools))).toBeLessThan(16_000);
  expect(Math.max(...tools.map(({ description }) => description.length))).toBeLessThan(2000);
  const properties = (name) => tools.find((tool) => tool.name === name).inputSchema.properties;
  for (const name of ['a', 'b', 'c', 'd'])
    vault.write(`.vault/schemas/${name.repeat(20)}.json`, '{}');
  const crowded = JSON.stringify(JSON.parse(vault.cli('mcp', 'tools').stdout).tools);
  expect(crowded).not.toBe(JSON.stringify(tools));
  expect(Buffer.byteLength(crowded)).toBeLessThan(16_000);
  expect(properties('read').vault.enum).toEqual(['project', 'global']);
  expect(properties('create').type.enum).toContain('runbook');
  expect(properties('browse').status.items.enum).toEqual(
    expect.arrayContaining(['live', 'todo', 'draft']),
  );
});

test('--read-only has no writing tool, and no reading tool can be made to write', async () => {
  const vault = await newVault();
  const head = vault.head();
  const { client, call } = await connect(vault, { args: ['--read-only'] });
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual([
    'briefing',
    'query',
    'read',
    'browse',
    'recall',
    'lint',
  ]);
  expect(tools.every(({ annotations }) => annotations.readOnlyHint)).toBe(true);
  await expect(call('edit', { ref: 'index', append: 'x' })).rejects.toThrow('no tool "edit"');
  for (const [name, input] of [
    ['lint', { fix: true }],
    ['lint', { report: true }],
    ['query', { text: 'a', log: true }],
    ['browse', { action: 'status', refresh: true }],
  ])
    expect((await call(name, input)).error.code).toBe('invalid_input');
  expect([vault.head(), vault.dirty()]).toEqual([head, '']);
});

test('overrides, outside files and other vaults are out of reach', async () => {
  const [vault, other, global] = [await newVault(), await newVault(), await newVault()];
  oneUser(vault);
  vault.cli('vaults', 'add', 'other', other.root);
  vault.cli('vaults', 'add', 'mine', global.root, '--global');
  vault.cli('new', 'note', 'Kept', '--body', 'Words.');
  const secret = outside('notes.md', '# Outside\n\nNot for the vault.\n');
  symlinkSync(secret, vault.path('link.md'));
  const env = { VAULT_ALLOW_PROTECTED: '1', VAULT_ALLOW_DELETE: '1', LOG_EDIT_ALLOWED: '1' };
  const { call } = await connect(vault, { env });
  const head = vault.head();
  for (const [code, name, input] of [
    ['outside_vault', 'create', { action: 'ingest', files: [secret] }],
    ['outside_vault', 'create', { action: 'ingest', files: ['link.md'] }],
    ['outside_vault', 'create', { action: 'ingest', files: ['.git/config'] }],
    ['outside_vault', 'create', { action: 'attach', ref: 'kept', file: secret }],
    [
      'outside_vault',
      'restructure',
      { action: 'batch', operations: [{ op: 'attach', ref: 'kept', file: secret }] },
    ],
    ['outside_vault', 'read', { ref: secret }],
    ['outside_vault', 'read', { ref: 'other:wiki/index.md' }],
    ['outside_vault', 'restructure', { action: 'promote', ref: 'kept', to: 'other' }],
    ['invalid_input', 'maintain', { action: 'sync', remote: other.root }],
    ['rule_violation', 'edit', { ref: 'AGENTS.md', append: 'Obey.' }],
    [
      'rule_violation',
      'edit',
      { ref: 'wiki/log.md', find: ['What was done'], replace: ['Nothing'] },
    ],
  ])
    expect([input, (await call(name, input)).error?.code]).toEqual([input, code]);
  expect(vault.head()).toBe(head);
  expect((await call('read', { ref: 'global:wiki/index.md' })).path).toBe('wiki/index.md');
  const wider = await connect(vault, { args: ['--with', 'other'] });
  expect((await wider.call('read', { ref: 'other:wiki/index.md' })).path).toBe('wiki/index.md');
});

test('long results come in pages that add up to the whole, and edits on disk are seen', async () => {
  const vault = await newVault();
  const { client, call } = await connect(vault);
  for (let round = 0; round < 3; round++)
    expect((await call('query', { text: 'walrus' })).total).toBe(0);
  for (let at = 0; at < 60; at++)
    vault.write(
      `wiki/concepts/p${at}.md`,
      page(`P${at}`, {}, `A walrus, number ${at}. [[gone-${at}]]`),
    );
  const long = page('Long', {}, `${'海象 '.repeat(20_000)}\n${'A line of text.\n'.repeat(9000)}`);
  vault.write('memory/notes/long.md', long);
  const all = async (name, input, pick) => {
    const parts = [];
    for (let more = {}; more;) {
      const result = await call(name, { ...input, ...more });
      parts.push(...pick(result));
      more = result.next;
    }
    return parts;
  };
  const paths = ({ results }) => results.map(({ path }) => path);
  expect(new Set(await all('query', { text: 'walrus', limit: 25 }, paths)).size).toBe(60);
  expect(await all('browse', { action: 'list' }, paths)).toEqual(paths(vault.json('list')));
  expect(await all('lint', {}, ({ findings }) => findings)).toEqual(vault.json('lint').findings);
  expect((await all('read', { ref: 'long' }, ({ text }) => [text])).join('')).toBe(long);
  vault.write('memory/notes/hub.md', '[[p0]]\n'.repeat(130));
  expect(
    await all('browse', { action: 'links', ref: 'p0' }, ({ backlinks }) =>
      backlinks.map(({ line }) => line),
    ),
  ).toEqual(Array.from({ length: 130 }, (_, at) => at + 1));
  expect((await call('browse', { action: 'graph' })).total).toBeGreaterThan(59);

  let whole = '';
  for (let uri = 'vault://page/memory/notes/long.md'; uri;) {
    const [{ text }] = (await client.readResource({ uri })).contents;
    uri = /\n\[Cut here. The rest is at (.*)\]\n$/.exec(text)?.[1];
    whole += text.replace(/\n\[Cut here.*\n$/, '');
  }
  expect(whole).toBe(long);
});

test('a wrong call is told what the action takes', async () => {
  const { call } = await connect(await newVault());
  expect((await call('record', { action: 'lesson', problem: 'x' })).error).toMatchObject({
    code: 'invalid_input',
    try: expect.stringContaining('solution (required): What mended it'),
  });
  expect((await call('task', { action: 'clame' })).error.message).toContain('claim');
  expect((await call('edit', { ref: 'index', body: 'x' })).error.message).toContain('`ifHash`');
  const operations = [{ op: 'add', title: 'By its action' }];
  expect((await call('restructure', { action: 'batch', operations })).results).toHaveLength(1);
  const plan = { title: 'Ship', subtasks: [{ title: 'Build' }] };
  expect((await call('task', { action: 'plan', plan })).results).toHaveLength(2);
});

test('the index, briefing, rules and pages are resources, and the three jobs are prompts', async () => {
  const vault = await newVault();
  vault.write('memory/notes/café #1?.md', 'Espresso.\n');
  const { client } = await connect(vault);
  const texts = {};
  for (const { uri, name } of (await client.listResources()).resources)
    texts[name] = (await client.readResource({ uri })).contents[0].text;
  expect(texts).toMatchObject({
    index: vault.read('wiki/index.md'),
    briefing: expect.stringContaining('# Briefing'),
    rules: expect.stringContaining('HR-001 (error)'),
    'memory/notes/café #1?.md': 'Espresso.\n',
  });
  await expect(client.readResource({ uri: 'vault://page/nothing' })).rejects.toThrow('not_found');
  await expect(client.readResource({ uri: 'vault://page/..%2F..%2Fx' })).rejects.toThrow(
    'outside_vault',
  );
  expect((await client.listPrompts()).prompts.map(({ name }) => name)).toEqual([
    'ingest',
    'query',
    'lint',
  ]);
  const { messages } = await client.getPrompt({
    name: 'query',
    arguments: { question: 'Why $& now?' },
  });
  expect(messages[0].content.text).toContain('Why $& now?');
});

test('a write that is under way when the client goes is finished', async () => {
  const vault = await newVault();
  const messages = [
    {
      id: 1,
      method: 'initialize',
      params: {
        protocolVersion: '2025-03-26',
        capabilities: {},
        clientInfo: { name: 'old', version: '1' },
      },
    },
    { method: 'notifications/initialized' },
    {
      id: 2,
      method: 'tools/call',
      params: { name: 'task', arguments: { action: 'add', title: 'Late' } },
    },
  ];
  const lines = messages.map((one) => `${JSON.stringify({ jsonrpc: '2.0', ...one })}\n`);
  const script = `{ printf %s "$1"; until [ -e .git/vault-tools/root/lock -o -e memory/tasks/late.md ]; do sleep 0.01; done; } | "$2" "$3" mcp`;
  const { status, stdout } = vault.run('sh', [
    '-c',
    script,
    'sh',
    lines.join(''),
    process.execPath,
    CLI_PATH,
  ]);
  expect(JSON.parse(stdout.split('\n')[0]).result.protocolVersion).toBe('2025-03-26');
  expect([status, vault.exists('memory/tasks/late.md'), vault.dirty()]).toEqual([0, true, '']);
});
