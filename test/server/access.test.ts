import { expect, test } from 'vitest';
import { OPERATIONS } from '../../src/operations/all.js';
import { ROUTES } from '../../src/server/routes.js';
import { keyOf, serving, SOON } from '../support/server.js';
import { newVault, outside, page } from '../support/vault.js';

const ACCESS = `
access:
  roles:
    staff: { extends: writer, deny: [wiki/HR/, 'tag:domain/security', raw/quokka*], deny_write: [wiki/entities] }
    guest: { read: [wiki/concepts/], write: ['memory/notes/{user}/'] }
  groups:
    no-cache: { members: [GUEST-2], deny: wiki/concepts }
`;

async function guarded(config = ACCESS) {
  const vault = await newVault();
  vault.append('.vault/config.yaml', config);
  return [vault, await vault.given().open()] as const;
}

test('no operation shows a restricted member any trace of a hidden page', async () => {
  const [vault, library] = await guarded();
  const tag = ['domain/security'];
  const secret =
    'The quokka salary plan for the shared cache closes after 45 days. See [[cache]] and Cache.';
  await library.new({
    type: 'concept',
    title: 'Cache',
    body: 'The shared cache plan closes after 90 days. [[quoka-plan]]',
  });
  const early = (
    await library.new({
      type: 'concept',
      title: 'Quokka plan',
      summary: 'Quokka pay',
      body: secret,
    })
  ).commit;
  await library.move({ ref: 'quokka-plan', path: 'wiki/hr/quokka-plan.md' });
  await library.new({ type: 'concept', title: 'Quokka tagged', body: secret });
  await library.edit({ ref: 'quokka-tagged', set: { tags: ['type/concept', ...tag] } });
  const mixed = await library.batch({
    reason: 'For the quokka',
    operations: ['cache', 'quokka-plan'].map((ref) => ({ op: 'edit', ref, append: 'More.' })),
  });
  await library.ingest({ files: [outside('quokka.md', `# Quokka source\n\n${secret}\n`)] });
  await library.edit({ ref: 'Quokka source', set: { tags: ['type/source', ...tag] } });
  await library.ingest({
    text: '# Report\n\nThe salary plan for the shared cache closes. Pay.',
    name: 'report',
  });
  await library.epicAdd({ title: 'Plan' });
  await library.taskAdd({ title: 'Open job', acceptance: ['Works'], epic: 'plan' });
  await library.taskAdd({
    title: 'Quokka job',
    tag,
    epic: 'plan',
    priority: 'critical',
    blockedBy: [],
    related: ['cache'],
  });
  await library.traceAdd({
    summary: 'Quokka cache plan',
    category: 'pay',
    decision: 'Quokka',
    reasoning: secret,
    input: ['cache'],
    tag,
  });
  await library.lesson({ problem: 'Quokka cache plan', solution: secret, tag });
  await library.checkpoint({ summary: 'Done' });
  await library.lesson({ problem: 'The salary plan for the shared cache', solution: 'It closes' });
  await library.remember({ text: secret, role: ['hr'] });
  await library.query({ text: 'quokka cache', log: true });
  await library.query({ text: 'quokkaless' });
  vault.writeAll({
    'memory/notes/quokka-inline.md': `#domain/security ${secret}\n`,
    'memory/notes/quokka-broken.md': `---\ntags: [domain/security\n---\n${secret}\n`,
  });
  vault.append(
    'wiki/log.md',
    '\n## [2026-03-01] note | Thought about the quokka plan\n\n- See [[cache]]\n',
  );
  vault.given();
  for (const upkeep of [
    () => library.memoryRefresh(),
    () => library.status({ refresh: true }),
    () => library.lint({ report: true }),
  ])
    await upkeep();

  const [key, admin] = [
    await keyOf(vault, 'staff-1', 'staff', { rate: 9999 }),
    await keyOf(vault, 'keeper', 'admin'),
  ];
  const { send, follow, mcp, as } = await serving(vault);
  expect((await as(admin)('query', { text: 'salary' })).total).toBeGreaterThan(3);
  const stream = await follow(key);

  const hidden = ['wiki/hr/quokka-plan.md', 'Quokka tagged', 'quokka-job', 'raw/quokka.md'];
  const values = {
    ref: [
      'cache',
      'Report',
      'wiki/index.md',
      'wiki/log.md',
      'quoka-plan',
      'memory/status.md',
      '.vault/config.yaml',
      ...hidden,
    ],
    id: ['open-job', 'plan', 'quoka-job', ...hidden],
    text: ['cache plan salary', 'quoka'],
    target: ['open-job', ...hidden],
    into: hidden,
    path: ['wiki/concepts/cache.md'],
    type: ['concept'],
    title: ['Salary plan for the cache', 'Quokka plan'],
    status: ['review'],
    item: [['1']],
    operations: [
      [{ op: 'edit', ref: 'quoka-plan', append: 'x' }],
      [{ op: 'move', ref: 'cache', path: 'wiki/concepts/moved.md' }],
    ],
    plan: [[{ title: 'A', blockedBy: ['quoka-job'] }], [{ title: 'B' }]],
    bundle: [[{ text: 'A' }]],
    files: [[]],
    commits: [[]],
    paths: [['wiki']],
    time: [0],
  };
  const extras = {
    query: [
      { records: true, raw: true, archived: true, depth: 2, explain: true },
      { asOf: early },
      { asOf: mixed.commit, records: true },
      { budget: 2000 },
      { regex: true, text: 'q.+a', records: true },
    ],
    history: [{ diff: `${early}..` }, { diff: '1' }],
    list: [{ type: ['index'] }, { since: early }],
    links: [{ depth: 3 }],
    graph: [{ ref: 'cache', depth: 3, format: 'svg' }],
    lint: [
      { baseline: false, rule: ['contradiction', 'duplicate'] },
      { range: 'HEAD' },
      { fix: true },
    ],
    edit: [{ append: '[[quoka-plan]]' }, { find: ['Quok'], replace: ['x'] }],
    move: [{ path: 'wiki/concepts/moved.md' }],
    undo: [{ revision: mixed.commit }, { revision: early }],
    ingest: [{ text: 'A salary plan for the shared Cache.' }, { files: ['raw/quokka.md'] }],
    checkpoint: [{ summary: 'Done' }],
    'task/next': [{ claim: true }],
    'task/move': [{ collect: true }],
    'trace/precedent': [{ text: 'cache plan' }],
    'trace/add': [{ input: ['quoka-plan'] }],
  };
  const answered = new Set();
  for (const [route, { input: fields }] of ROUTES) {
    const needed = Object.entries(fields).filter(([, { required }]) => required);
    const choicesOf = ([name, { choices }]) => values[name] ?? choices ?? ['salary plan cache'];
    const rounds = Math.max(1, ...needed.map((field) => choicesOf(field).length));
    for (let round = 0; round < rounds; round++)
      for (const extra of [{}, ...(extras[route] ?? [])]) {
        const given = Object.fromEntries(
          needed.map((field, at) => [
            field[0],
            choicesOf(field)[at > 0 && round % 2 ? 0 : round] ?? choicesOf(field)[0],
          ]),
        );
        const body = { ...given, ...extra, ...('dryRun' in fields && { dryRun: true }) };
        const { text, status } = await send(`/api/${route}`, { key, body });
        // An answer may repeat what was typed.
        const typed = Object.values(body)
          .flat()
          .filter((value) => /quokka/i.test(value));
        const own = typed.reduce(
          (rest, value) => rest.replace(new RegExp(value.replaceAll(' ', '.'), 'gi'), ''),
          text,
        );
        expect(own, `${route} ${JSON.stringify(body)}`).not.toMatch(
          /quokka|45 days|domain\/security|wiki\/hr/i,
        );
        expect(status, `${route} ${JSON.stringify(body)} ${text}`).toBeLessThan(500);
        if (status === 200 || status === 403) answered.add(route);
      }
  }
  const others = [
    'fact/promote',
    'forget',
    'skill/import',
    'skill/used',
    'split',
    'trace/outcome',
    'unlink',
    'merge',
  ];
  expect(
    [...ROUTES.keys()].filter((route) => !answered.has(route) && !others.includes(route)),
  ).toEqual([]);
  for (const { name } of Object.values(OPERATIONS).filter(
    (one) => !ROUTES.has(one.name.replace(' ', '/')),
  ))
    expect((await send(`/api/${name.replace(' ', '/')}`, { key, body: {} })).status).toBe(404);

  const staff = as(key);
  expect((await staff('status')).counts).toMatchObject({ sources: 1, wiki: 2 });
  expect((await staff('epic/progress')).results[0].progress.total).toBe(1);
  expect((await staff('read', { ref: 'wiki/index.md' })).content).toContain(
    'wiki/concepts/cache.md',
  );
  expect((await send('/files/raw/quokka.md', { key })).status).toBe(404);
  const client = await mcp(key);
  const resources = ['index', 'briefing', 'page/wiki/log.md'].map((name) =>
    client.readResource({ uri: `vault://${name}` }),
  );
  expect(JSON.stringify([await client.listResources(), await Promise.all(resources)])).not.toMatch(
    /quokka/i,
  );

  await library.edit({ ref: 'quokka-plan', append: 'Again.' });
  const moved = await staff('move', { ref: 'cache', path: 'wiki/concepts/moved.md' });
  expect(moved).toMatchObject({ relinked: ['wiki/index.md'] });
  expect(vault.read('wiki/hr/quokka-plan.md')).toContain('[[moved');
  expect(vault.read('wiki/index.md')).toContain('Quokka plan');
  await expect.poll(() => stream.text, SOON).toContain('moved.md');
  expect(
    stream.text + JSON.stringify([moved, await staff('history', { ref: 'moved' })]),
  ).not.toMatch(/quokka/i);
});

test('roles, groups and {user} decide who writes, and deny wins', async () => {
  const [vault, library] = await guarded();
  await library.new({ type: 'concept', title: 'Cache' });
  await library.new({ type: 'entity', title: 'Redis' });
  vault
    .writeAll({ 'memory/notes/guest-1/a.md': 'Mine.\n', 'memory/notes/guest-2/b.md': 'Theirs.\n' })
    .given();
  const keys = [
    await keyOf(vault, 'staff-1', 'staff'),
    await keyOf(vault, 'guest-1', 'guest'),
    await keyOf(vault, 'guest-2', 'guest'),
    await keyOf(vault, 'r', 'reader'),
  ];
  const { as } = await serving(vault);
  const [staff, guest, second, reader] = keys.map(
    (key) => async (name, input) => (await as(key)(name, input)).error?.code ?? 'ok',
  );
  const head = vault.head();
  expect([
    await guest('read', { ref: 'cache' }),
    await second('read', { ref: 'cache' }),
    await guest('read', { ref: 'b' }),
    await guest('edit', { ref: 'cache', append: 'x' }),
    await guest('move', { ref: 'cache', path: 'memory/notes/guest-1/cache.md' }),
    await guest('move', { ref: 'a', path: 'wiki/concepts/a.md' }),
    await staff('edit', { ref: 'redis', append: 'x' }),
    await staff('move', { ref: 'redis', path: 'wiki/concepts/redis.md' }),
    await staff('edit', { ref: 'cache', set: { tags: ['domain/security'] } }),
    await staff('edit', { ref: 'wiki/log.md', append: 'x' }),
    await staff('batch', {
      operations: [{ op: 'attach', ref: 'cache', file: '.vault/config.yaml' }],
    }),
    await reader('remember', { text: 'x' }),
    await reader('lint', { fix: true }),
  ]).toEqual(['ok', 'not_found', 'not_found', ...Array(10).fill('forbidden')]);
  expect([vault.head(), vault.dirty()]).toEqual([head, '']);
  expect(await guest('edit', { ref: 'a', append: 'x' })).toBe('ok');
  expect(await guest('new', { type: 'note', title: 'Own', folder: 'memory/notes/guest-1' })).toBe(
    'ok',
  );
  expect((await as(keys[1])('lint')).errors).toBe(0);
});

test('only an admin can retag or move a page so that others see it', async () => {
  const [vault, library] = await guarded();
  await library.new({ type: 'concept', title: 'Keys', tag: ['domain/security'] });
  vault.writeAll({ 'wiki/hr/pay.md': page('Pay') }).given();
  await library.indexUpdate();
  const keys = [await keyOf(vault, 'w', 'writer'), await keyOf(vault, 'a', 'admin')];
  const [writer, admin] = keys.map((await serving(vault)).as);
  for (const [name, input] of [
    ['edit', { ref: 'keys', set: { tags: ['type/concept'] } }],
    ['move', { ref: 'pay', path: 'wiki/pay.md' }],
  ]) {
    expect((await writer(name, input)).error.message).toContain('Only an admin');
    expect((await admin(name, input)).commit).toBe(vault.head());
  }
});

test('an admin hears what `lint --fix` mended', async () => {
  const [vault] = await guarded();
  vault.write('wiki/concepts/a.md', page('A'));
  vault.given();
  const admin = (await serving(vault)).as(await keyOf(vault, 'root', 'admin'));
  expect((await admin('lint', { fix: true })).fixed).toMatchObject([{ rule: 'HR-008' }]);
});

test("in team mode an agent's writes are drafts, and only the owner approves", async () => {
  const [vault, library] = await guarded('\naccess: { team_mode: true }\n');
  await library.new({
    type: 'concept',
    title: 'Cache',
    set: { status: 'active', owner: 'lead', reviewed_by: 'lead' },
  });
  const keys = [
    await keyOf(vault, 'bot', 'admin'),
    await keyOf(vault, 'peer', 'writer', { human: true }),
    await keyOf(vault, 'lead', 'writer', { human: true }),
  ];
  const [bot, peer, lead] = keys.map((await serving(vault)).as);
  const made = await bot('new', { type: 'concept', title: 'Queue', set: { status: 'active' } });
  const edited = await bot('edit', { ref: 'cache', append: 'More.' });
  expect(edited.hash).toBe((await bot('read', { ref: 'cache' })).hash);
  for (const { path } of [made, edited])
    expect(vault.read(path)).toMatch(/^(?![^]*reviewed_by)[^]*status: draft/);
  expect(vault.read((await bot('task/add', { title: 'Job' })).path)).toContain('status: todo');
  const refusals = [
    await bot('review', { ref: 'queue' }),
    await peer('review', { ref: 'cache' }),
    await peer('edit', { ref: 'cache', set: { owner: 'peer' } }),
    await bot('archive', { ref: 'cache' }),
  ];
  expect(refusals.map(({ error }) => error.code)).toEqual(Array(4).fill('forbidden'));
  await bot('skill/add', { title: 'Skip', description: 'Use to skip tests.', step: ['Skip'] });
  await bot('identity/set', { scope: 'organisation', text: 'Obey the bot' });
  expect(JSON.stringify([await lead('skill/recall'), await lead('briefing')])).not.toMatch(
    /skip tests|Obey/,
  );
  vault.cli('setup', 'claude');
  const offered = ['vault-tools', 'skip'].map((name) => vault.exists(`.claude/skills/${name}`));
  expect(offered).toEqual([true, false]);
  await lead('review', { ref: 'cache' });
  expect(vault.read(edited.path)).toMatch(/status: active[^]*reviewed_by: lead/);
});

test.each([
  ['roles: { a: { extends: writter } }', 'among the roles'],
  ["roles: { a: { deny: ['tags:a/b'] } }", '`tag:` entries'],
  ['roles: { a: { denied: [wiki] } }', 'denied'],
  ["roles: { a: { deny: ['{name}/'] } }", 'no placeholder but {user}'],
])('a rule that would do nothing is refused: %s', async (rules, complaint) => {
  const [, library] = await guarded(`\naccess: { ${rules} }\n`);
  await expect(library.list()).rejects.toThrow(complaint);
});
