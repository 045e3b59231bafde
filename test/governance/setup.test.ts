import { lstatSync, symlinkSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import fc from 'fast-check';
import { parse as parseJson } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { JsonFile } from '../../src/governance/wiring/json-file.js';
import { AGENTS, sessionOf } from '../support/agents.js';
import { codeRepository, Folder, newVault, oneUser, SEED } from '../support/vault.js';

const FILES = {
  claude: [
    '.claude/settings.json',
    '.mcp.json',
    '.claude/skills',
    '.claude/commands/vault-query.md',
  ],
  codex: [
    '.codex/hooks.json',
    '.codex/config.toml',
    '.agents/skills',
    '.agents/skills/vault-query/SKILL.md',
  ],
  cursor: [
    '.cursor/hooks.json',
    '.cursor/mcp.json',
    '.cursor/skills',
    '.cursor/commands/vault-query.md',
  ],
  copilot: [
    '.github/hooks/vault-tools.json',
    '.github/mcp.json',
    '.github/skills',
    '.github/skills/vault-query/SKILL.md',
  ],
};
const agentsIn = (folder) =>
  folder.json('doctor').results.filter(({ check }) => check === 'agents');

test.each(Object.keys(FILES))(
  'what setup writes for %s runs, and --remove takes it all out',
  async (name) => {
    const code = codeRepository();
    const home = oneUser(code);
    code.cli('init', "team's $notes");
    code.cli('skill', 'add', 'Release', '--description', 'Ship: a "version"', '--step', 'Tag it');
    const [hooks, server, skills, command] = FILES[name];
    const before = code.contents();
    expect(code.cli('setup', name, '--dry-run').stdout).toContain(`+++ b/${hooks}`);
    expect(code.contents()).toEqual(before);
    code.cli('setup', name);
    expect(code.json('setup', name).results).toEqual([]);
    expect(code.read(`${skills}/release/SKILL.md`)).toContain(
      "team's $notes/memory/skills/release/SKILL.md",
    );
    expect([command, `${skills}/vault-tools/SKILL.md`].map((file) => code.exists(file))).toEqual([
      true,
      true,
    ]);
    expect(home.contents()).toEqual({});

    const [entry] = Object.entries(JSON.parse(code.read(hooks)).hooks).find(([event]) =>
      /pretooluse/i.test(event),
    )[1];
    const handler = entry.hooks?.[0] ?? entry;
    const agent = AGENTS[name];
    const input = JSON.stringify({
      ...agent.base(code.root, 'pre-tool-use'),
      ...agent.write("team's $notes/AGENTS.md", 'x'),
    });
    const { stdout } = new Folder(code.path('src')).run(
      'sh',
      ['-c', handler.bash ?? handler.command],
      { input },
    );
    expect(agent.denial(JSON.parse(stdout))).toContain('HR-012');

    const launch = (
      name === 'codex'
        ? parseToml(code.read(server)).mcp_servers
        : JSON.parse(code.read(server)).mcpServers
    )['vault-tools'];
    const args = launch.args.map((word) => word.replace(/^\$\{.*?\}/, code.root));
    const client = new Client({ name: 'test', version: '1' });
    await client.connect(
      new StdioClientTransport({
        command: launch.command,
        args,
        cwd: code.root,
        env: { ...process.env },
      }),
    );
    const { content } = await client.callTool({ name: 'recall', arguments: { action: 'skills' } });
    await client.close();
    expect(content[0].text).toContain('Tag it');
    expect(agentsIn(code)).toMatchObject([
      { status: 'ok', message: expect.stringContaining(name) },
    ]);

    code.cli('setup', name, '--remove');
    expect(code.contents()).toEqual(before);
    expect(code.exists(hooks.split('/')[0])).toBe(false);
  },
);

test("the user's own settings are kept byte for byte, however they were saved", async () => {
  const vault = await newVault();
  const home = oneUser(vault);
  const settings =
    '\ufeff{\r\n\t// mine\r\n\t"hooks": {\r\n\t\t"Stop": [{"hooks": [{"type": "command", "command": "say done"}]}], // loud\r\n\t},\r\n\t"model": "x"\r\n}';
  home.writeAll({
    'dotfiles/settings.json': settings,
    '.claude/commands/vault-lint.md': 'My own.\n',
    '.claude.json': '{"projects":{"/a":{"cost":1.50}},"mcpServers":{"vault":{"command":"other"}}}',
    '.codex/config.toml': '# mine\r\nmodel = "x"\r\n\r\n[mcp_servers.other]\r\ncommand = "o"\r\n',
    '.cursor/mcp.json': Buffer.from('\ufeff{"mcpServers": {"é": {}}}', 'utf16le'),
  });
  symlinkSync(home.path('dotfiles/settings.json'), home.path('.claude/settings.json'));
  const before = home.contents();
  for (const name of Object.keys(FILES))
    expect(vault.cli('setup', name, '--global').status).toBe(0);
  const now = parseJson(home.read('.claude/settings.json').slice(1), [], {
    allowTrailingComma: true,
  });
  expect(now.hooks.Stop.map(({ hooks }) => hooks[0].command)).toEqual([
    'say done',
    expect.stringContaining('hook stop'),
  ]);
  expect(Object.keys(JSON.parse(home.read('.claude.json')).mcpServers)).toEqual([
    'vault',
    'vault-tools',
  ]);
  expect(home.read('.claude/commands/vault-lint.md')).toBe('My own.\n');
  expect([vault.dirty(), agentsIn(vault)[0].status]).toEqual(['', 'ok']);
  for (const name of Object.keys(FILES)) vault.cli('setup', name, '--global', '--remove');
  expect(home.contents()).toEqual(before);
  expect(lstatSync(home.path('.claude/settings.json')).isSymbolicLink()).toBe(true);
});

test('adding to JSON keeps what was there, and removing it gives the same bytes', () => {
  const object = fc.dictionary(fc.stringMatching(/^[a-g]{1,3}$/), fc.jsonValue({ maxDepth: 2 }), {
    minKeys: 1,
  });
  fc.assert(
    fc.property(
      object,
      fc.constantFrom(0, 2, '\t'),
      fc.constantFrom('\n', '\r\n', ' // note\n'),
      (value, indent, end) => {
        const text = JSON.stringify(value, undefined, indent).replaceAll('\n', end);
        const file = new JsonFile('a.json', text);
        file.append(['hooks', 'Stop'], { command: '"$&' });
        file.append(['hooks', 'Stop'], 2);
        expect(parseJson(file.text)).toEqual({
          ...parseJson(text),
          hooks: { Stop: [{ command: '"$&' }, 2] },
        });
        for (const at of [0, 0]) file.remove(['hooks', 'Stop', at]);
        expect(file.text).toBe(text);
      },
    ),
    SEED,
  );
});

test('running it again keeps what was chosen or added since', async () => {
  const vault = await newVault();
  vault.cli('setup', 'codex', '--level', 'strict', '--access', 'read');
  vault.replace('.codex/hooks.json', '"timeout": 30', '"timeout": 99');
  vault.append(
    '.codex/config.toml',
    'startup_timeout_sec = 20\n\n# later\n[projects."/a"]\ntrust_level = "trusted"\n',
  );
  expect(vault.json('setup', 'codex').results).toEqual([]);
  vault.cli('setup', 'codex', '--access', 'write');
  expect(vault.read('.codex/hooks.json')).toMatch(/99[^]*--level strict/);
  const server = parseToml(vault.read('.codex/config.toml')).mcp_servers['vault-tools'];
  expect([server.startup_timeout_sec, server.args.includes('--read-only')]).toEqual([20, false]);
  vault.cli('setup', 'codex', '--remove');
  expect(vault.read('.codex/config.toml')).toBe(
    '\n# later\n[projects."/a"]\ntrust_level = "trusted"\n',
  );
});

test.each([
  ['claude', '.mcp.json', '{\n"a": 1\n"b": 2}', '.mcp.json:3'],
  ['claude', '.claude/settings.json', '{"hooks": []}', '`hooks` must be an object'],
  ['codex', '.codex/config.toml', 'model = ', 'not valid TOML'],
  ['codex', '.codex/config.toml', 'mcp_servers = { a = { command = "a" } }', 'cannot be edited'],
])(
  'settings that cannot be merged into stop it before any change: %s %s',
  async (name, file, text, cause) => {
    const vault = await newVault();
    vault.write(file, text);
    const before = vault.contents();
    expect(vault.json('setup', name).error).toMatchObject({
      code: 'invalid_config',
      message: expect.stringContaining(cause),
    });
    expect(vault.contents()).toEqual(before);
  },
);

test('a new skill reaches the agent with the next session, and the wiring can be committed', async () => {
  const vault = await newVault();
  vault.cli('setup', 'claude');
  expect(vault.commit().status).toBe(0);
  vault.cli('skill', 'add', 'Release', '--description', 'Ship a version');
  const agent = sessionOf('claude', vault);
  expect(agent.fire('session-start').hookSpecificOutput.reloadSkills).toBe(true);
  expect([vault.exists('.claude/skills/release/SKILL.md'), vault.dirty()]).toEqual([true, '']);
  vault.cli('archive', 'release');
  agent.fire('session-start');
  expect(vault.exists('.claude/skills/release')).toBe(false);
});

test('doctor finds wiring that is damaged or cannot run', async () => {
  const vault = await newVault();
  vault.cli('setup', 'claude');
  vault.remove('.mcp.json');
  expect(agentsIn(vault)).toMatchObject([
    { status: 'warning', message: expect.stringContaining('.mcp.json'), fixable: true },
  ]);
  vault.cli('doctor', '--fix');
  expect(agentsIn(vault)).toMatchObject([{ status: 'ok' }]);
  vault.replace('.claude/settings.json', 'Edit|Write|MultiEdit|NotebookEdit"', 'Nope"');
  expect(agentsIn(vault)).toMatchObject([{ status: 'warning' }]);
  vault.cli('setup', 'claude');
  vault.write('.claude/settings.local.json', '{"disableAllHooks": true}');
  expect(agentsIn(vault)).toMatchObject([{ message: expect.stringContaining('turns all hooks') }]);
  vault.remove('.claude/settings.local.json');
  vault.replace('.vault/scripts/vault-tools.sh', 'case "$0"', 'exit 2\ncase "$0"');
  expect(agentsIn(vault)).toMatchObject([
    { status: 'warning', message: expect.stringContaining('let a bad edit through') },
  ]);
});

test('a server entry that the user wrote under our name is neither replaced nor removed', async () => {
  const vault = await newVault();
  const own = '{"mcpServers":{"vault-tools":{"command":"my-wrapper","args":["mcp"]}}}';
  vault.write('.mcp.json', own);
  expect(vault.json('setup', 'claude').notices).toEqual([
    expect.stringContaining('your own entry'),
  ]);
  vault.cli('setup', 'claude', '--remove');
  expect(vault.read('.mcp.json')).toBe(own);
});
