// Commands that are no operations, because they keep running or speak a protocol of their own.
import { AGENTS, EVENTS, LEVELS } from '../governance/wiring/names.js';
import { choice, flag, required, several, text, integer } from '../operations/fields.js';
import type { Operation } from '../operations/operation.js';
import { RUN_FIELDS } from '../runner/fields.js';

export type Service = Pick<Operation, 'name' | 'summary' | 'example' | 'input'>;

export const SERVICES = {
  mcp: {
    name: 'mcp',
    summary: 'Serve the vault to an agent, by MCP on standard input and output',
    example: 'mcp --read-only',
    input: {
      show: choice("Print the tools' definitions instead", ['tools'], {
        positional: true,
        value: 'tools',
      }),
      readOnly: flag('Offer no tool that writes'),
      with: several('A registered vault that the agent may use too', 'NAME'),
      actor: text('Who is acting (default: VAULT_ACTOR, or else the agent)', { value: 'NAME' }),
      agent: text("The agent's name (default: what its client says)", { value: 'NAME' }),
    },
  },
  serve: {
    name: 'serve',
    summary: 'Serve vaults to a team: MCP over HTTP, REST, and a page for the browser',
    example: 'serve --port 7341',
    input: {
      port: integer('The port (default 7341; 0 takes a free one)', { value: 'N' }),
      host: text('The address to listen on (default 127.0.0.1). Any other needs keys', {
        value: 'ADDRESS',
      }),
      url: text('The address that callers use, as behind a proxy', { value: 'URL' }),
      with: several('A registered vault to serve too, at /v/NAME/', 'NAME'),
      syncEvery: text('How often to sync, if there is a remote (default 1m), or never', {
        value: 'SPAN',
      }),
      issuer: text('Accept OAuth access tokens from this identity provider', { value: 'URL' }),
      audience: text("The tokens' audience (default: each vault's own address)", { value: 'TEXT' }),
      userClaim: text('The claim that names the actor (default sub)', { value: 'NAME' }),
      roleClaim: text('The claim that lists the roles (default roles)', { value: 'NAME' }),
    },
  },
  run: {
    name: 'run',
    summary: 'Work through the ready tasks, with a fresh agent for each',
    example: 'run --agent claude --epic leave-redis --verify "npm test"',
    input: RUN_FIELDS,
  },
  completion: {
    name: 'completion',
    summary: 'Print the completions for a shell',
    example: 'completion fish > ~/.config/fish/completions/vault-tools.fish',
    input: {
      shell: required(
        choice('The shell', ['bash', 'zsh', 'fish'], { positional: true, value: 'SHELL' }),
      ),
    },
  },
  hook: {
    name: 'hook',
    summary: "Answer one of an agent's hooks. `setup` has the agent call this",
    example: 'hook session-start --agent claude',
    input: {
      event: required(choice('What has happened', EVENTS, { positional: true, value: 'EVENT' })),
      agent: choice('Whose format is on standard input (default claude)', AGENTS, {
        value: 'AGENT',
      }),
      server: text('Ask this server, with the key in VAULT_TOOLS_KEY, in place of a clone', {
        value: 'URL',
      }),
      level: choice('How soon `stop` asks for a write-back (default balanced)', LEVELS, {
        value: 'LEVEL',
      }),
    },
  },
} satisfies Record<string, Service>;
