import fc from 'fast-check';
import { expect, test } from 'vitest';
import { grammarOf } from '../../src/search/code/languages.js';
import { codeLinkText, readCodeLink } from '../../src/search/code/links.js';
import { outlineOf } from '../../src/search/code/symbols.js';
import { sessionOf } from '../support/agents.js';
import { TOKEN } from '../support/secrets.js';
import { codeRepository, newVault, oneUser, SEED } from '../support/vault.js';

const AUTH = `import { db } from './db';

/** Checks the password. */
export function login(name: string) {
  return db.verifyPassword(name);
}

export class Session {
  refresh() {
    return renewExpiredToken();
  }
}
`;

test.each([
  [
    'a.ts',
    'export default class A { b() {} c = () => 1; d = 2 }\ninterface I { e(): void }\ntype T = 1;\nenum E {}\nexport const f = async () => { function inner() {} }, g = 1;\nnamespace N { export function h() {} }',
    'class A, method A.b, method A.c, interface I, method I.e, type T, enum E, function f, variable g, module N, function N.h',
  ],
  [
    'a.tsx',
    'export const View = () => <p>é</p>;\nexport default function () {}',
    'function View, function default',
  ],
  [
    'a.js',
    "const x = require('x');\nexports.a = function () {};\nB.prototype.c = () => {};\nconst d = { e() {}, f: () => 1 };",
    'function a, function B.c, variable d, method d.e, method d.f',
  ],
  [
    'b.js',
    "module.exports = { create() {} };\nB.prototype = { c() {} };\ndescribe('x', () => { function not() {} });",
    'function create, method B.c',
  ],
  [
    'c.js',
    '(function (root, make) {})(this, (function () { function a() {} }));\n(function () { var b = () => 1; }).call(this);\n!function () { function c() {} }();',
    'function a, function b, function c',
  ],
  ['b.go', 'package a\nvar (\n\tc, d = 1, 2\n)\n', 'variable c, variable d'],
  ['b.rs', 'extern "C" { fn abs(n: i32) -> i32; }', 'function abs'],
  ['B.java', '@interface B { int size(); }', 'interface B, method B.size'],
  [
    'a.py',
    'LIMIT = 1\n@cache\ndef a():\n    def inner(): pass\nclass B:\n    async def c(self): pass\nif True:\n    def d(): pass\n',
    'variable LIMIT, function a, class B, method B.c, function d',
  ],
  [
    'a.go',
    'package a\ntype S struct{}\nfunc (s *S) Run() {}\nfunc New() *S { return nil }\nconst (\n\tA = 1\n)\n',
    'type S, method S.Run, function New, variable A',
  ],
  [
    'a.rs',
    'struct S<T>(T);\nimpl<T> Tr for S<T> { fn run(&self) {} }\ntrait Tr { fn run(&self); }\nmod m { pub fn f() {} }\n',
    'type S, method S.run, interface Tr, method Tr.run, module m, function m.f',
  ],
  [
    'A.java',
    'class A { A() {} @Override void b() {} enum C { X; int d() { return 1; } } }',
    'class A, method A.A, method A.b, enum A.C, function A.C.d',
  ],
])('the symbols of %s', async (path, text, expected) => {
  const { symbols, parsed } = await outlineOf(text, grammarOf(path));
  expect([parsed, symbols.map(({ kind, name }) => `${kind} ${name}`).join(', ')]).toEqual([
    true,
    expected,
  ]);
});

test.each([
  ['a.ts', 'K.a', "class K {\n  @Get('/users')\n\n  a() {}\n}", 'users', 'admins', true],
  ['a.rs', 'a', '#[cfg(unix)]\n/// Says.\nfn a() {}', 'unix', 'windows', true],
  ['a.rs', 'a', '#[cfg(unix)]\n/// Says.\nfn a() {}', 'Says', 'Tells', false],
  ['a.py', 'a', 'def a(x):\n  return " ".join(x)\n', '" "', '""', true],
  ['a.ts', 'a', 'const a = `x,\ny`;', ',\n', ',\r\n', false],
  ['a.ts', 'a', 'const a = /x y/;', ' y', '  y', true],
  ['a.ts', 'fact', 'function fact(n) { return n * fact(n - 1); }', 'fact', 'factorial', false],
  ['a.go', 'B', 'package a\nconst (\n\tA = iota\n\tB\n)\n', '\tB', '\tC\n\tB', true],
  ['a.go', 'B', 'package a\nconst (\n\tA = 1\n\tB = 2\n)\n', '\tB', '\tC = 3\n\tB', false],
  ['a.go', 'B', 'package a\ntype (\n\tA int\n\tB = int\n)\n', 'A int', 'A bool', false],
])(
  'the version in %s of %s in %j, with %j as %j, changes: %s',
  async (path, name, text, from, to, changes) => {
    const lastOf = async (code) => (await outlineOf(code, grammarOf(path))).symbols.at(-1);
    const [before, after] = [await lastOf(text), await lastOf(text.replaceAll(from, to))];
    expect([before.name, before.version !== after.version]).toEqual([name, changes]);
  },
);

test('a link reads back as it was written', () => {
  const word = fc.stringMatching(/^[a-zé][\w-]{1,8}$/);
  const maybe = (one) => fc.option(one, { nil: undefined });
  const link = fc.record({
    repo: maybe(fc.stringMatching(/^[a-z][\w.-]{1,8}$/)),
    path: fc.array(word, { minLength: 1 }).map((parts) => `${parts.join('/')} x.ts`),
    symbol: maybe(fc.array(word, { minLength: 1, maxLength: 3 }).map((parts) => parts.join('.'))),
    version: maybe(fc.stringMatching(/^[\da-f]{12}$/)),
  });
  fc.assert(
    fc.property(link, (one) => void expect(readCodeLink(codeLinkText(one))).toEqual({ ...one })),
    SEED,
  );
});

function project() {
  const code = codeRepository().writeAll({
    'src/auth.ts': AUTH,
    'src/broken.py': 'def ((( walrus_tusk\n',
    'src/keys.js': `const walrusKey = '${TOKEN}';\n`,
    'notes.txt': 'A walrus.\n',
    'build/out.js': 'walrus();\n',
    'secrets/a.txt': 'walrus\n',
    'logo.bin': Buffer.from('walrus\0\0\x01\x02\0\x03\xff\xfe', 'latin1'),
  });
  code.given().write('.gitignore', 'build/\n');
  code.cli('init', 'memory-vault');
  return code;
}

test('search gives symbols, text where nothing parses, and nothing that is ignored or secret', async () => {
  const code = project();
  const library = await code.open();
  const targets = async (text) =>
    (await library.codeSearch({ text })).results.map(({ target }) => target);
  expect((await targets('renew an expired token'))[0]).toBe('src/auth.ts::Session.refresh');
  expect((await targets('walrus')).sort()).toEqual([
    'notes.txt',
    'src/broken.py',
    'src/keys.js::walrusKey',
  ]);
  expect(
    code.cli('code', 'search', 'walrus').stdout + code.cli('code', 'show', 'src/keys.js').stdout,
  ).not.toContain(TOKEN);
  code.write(
    'src/auth.ts',
    Buffer.from(`\ufeff${AUTH.replace('login', 'signIn').replaceAll('\n', '\r\n')}`, 'utf16le'),
  );
  expect((await targets('signIn'))[0]).toBe('src/auth.ts::signIn');
  expect(code.cli('code', 'show', 'src/auth.ts:5').stdout).toBe(
    AUTH.replace('login', 'signIn').split('\n').slice(2, 6).join('\n') + '\n',
  );
  expect(code.json('code', 'outline', 'src/auth.ts').results.at(-1)).toMatchObject({
    symbol: 'Session.refresh',
    line: 9,
    endLine: 11,
  });
  for (const [target, complaint] of [
    ['src/auth.ts::signin', 'Did you mean'],
    ['auth.ts', 'src/auth.ts'],
    ['secrets/a.txt', 'holds secrets'],
    ['../x', 'outside'],
    ['src/auth.ts:13', 'no line 13. It has 12.'],
  ])
    await expect(library.codeShow({ target })).rejects.toThrow(complaint);
});

test('a link is checked and pinned, and lint tells when the code changes or moves', async () => {
  const code = project();
  const library = await code.open();
  await library.new({ type: 'concept', title: 'Logins' });
  await expect(library.codeLink({ ref: 'logins', target: 'src/auth.ts::logout' })).rejects.toThrow(
    'no symbol',
  );
  const link = () => library.codeLink({ ref: 'logins', target: 'src/auth.ts::login' });
  await link();
  const warnings = async () =>
    (await library.lint({ rule: ['code-link'] })).findings.map(({ message }) => message).join();
  code.write(
    'src/auth.ts',
    `// More.\n${AUTH.replace('(name: string) {\n  ', '(\n  name: string,\n) {\r\n\t').replace('renew', 'other')}`,
  );
  expect(await warnings()).toBe('');
  code.replace('src/auth.ts', 'verifyPassword', 'trust');
  expect(await warnings()).toContain('src/auth.ts::login has changed');
  await link();
  expect([
    await warnings(),
    code.read('memory-vault/wiki/concepts/logins.md').match(/::login/g).length,
  ]).toEqual(['', 1]);
  code.write('src/entry.ts', code.read('src/auth.ts').replace('login', 'enter'));
  code.write('src/auth.ts', 'export {};\n');
  expect(await warnings()).toContain('is gone. It may now be src/entry.ts::enter.');
  await expect(library.codeContext({ target: 'src/auth.ts::login' })).rejects.toMatchObject({
    details: { notices: [expect.stringContaining('logins.md')] },
  });
  code.write('src/auth.ts', 'export ((( {\n');
  expect(await warnings()).toContain('is gone');
  await library.codeUnlink({ ref: 'logins', target: 'src/auth.ts::login' });
  expect(await warnings()).toBe('');
});

test("context gathers what is known, from a vault kept apart, and the agent hears of it at a file's first edit", async () => {
  const [vault, code] = [
    await newVault(),
    codeRepository('git@example.com:team/shop.git').writeAll({ 'src/auth.ts': AUTH }),
  ];
  oneUser(vault, code);
  vault.cli('vaults', 'add', 'team', '--remote', 'https://example.com/team/shop');
  const library = await vault.open();
  await library.new({ type: 'concept', title: 'Logins', summary: 'Why they are slow' });
  await library.new({
    type: 'note',
    title: 'Usage',
    body: "```ts\nlogin('a');\n```\n\n```ts\nloginAll();\n```\n\n```sh\ndocker login\n```",
  });
  for (const title of ['Open', 'Closed', 'Other']) await library.taskAdd({ title });
  await library.traceAdd({ summary: 'Hashing', category: 'a', decision: 'Argon', reasoning: 'b' });
  await library.skillAdd({ title: 'Rotate', description: 'Use to rotate.', step: ['Go'] });
  const links = {
    logins: '',
    open: '::login',
    closed: '::login',
    other: '::refresh',
    hashing: '::login',
    rotate: '::login',
  };
  for (const [ref, symbol] of Object.entries(links))
    expect(code.cli('code', 'link', ref, `src/auth.ts${symbol}`).status).toBe(0);
  await library.taskMove({ id: 'closed', status: 'cancelled' });
  expect(vault.read('memory/tasks/other.md')).toContain('shop:src/auth.ts::Session.refresh @ ');
  expect(vault.json('lint', '--rule', 'code-link', '--rule', 'skill-format').findings).toEqual([]);

  code.append('src/auth.ts', '// More.\n');
  expect(code.json('code', 'context', 'src/auth.ts::login')).toMatchObject({
    definition: { line: 3, endLine: 6 },
    notes: [{ title: 'Logins', stale: true }],
    tasks: [{ title: 'Open', stale: false }],
    decisions: [{ summary: 'Argon' }],
    skills: [{ path: 'memory/skills/rotate/SKILL.md' }],
    examples: [{ path: 'memory/notes/usage.md', content: "login('a');" }],
  });
  const agent = sessionOf('claude', code);
  const edit = () =>
    agent.context(agent.fire('post-tool-use', agent.write(code.path('src/auth.ts'), 'x')));
  expect([edit(), edit()]).toEqual([expect.stringContaining('Why they are slow'), undefined]);
});
