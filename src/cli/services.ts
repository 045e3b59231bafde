// Commands that are no operations, because they speak a protocol of their own on standard input.
import { AGENTS, EVENTS, LEVELS } from '../governance/wiring/names.js';
import { choice, flag, required, several, text } from '../operations/fields.js';
import type { Operation } from '../operations/operation.js';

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
  hook: {
    name: 'hook',
    summary: "Answer one of an agent's hooks. `setup` has the agent call this",
    example: 'hook session-start --agent claude',
    input: {
      event: required(choice('What has happened', EVENTS, { positional: true, value: 'EVENT' })),
      agent: choice('Whose format is on standard input (default claude)', AGENTS, {
        value: 'AGENT',
      }),
      level: choice('How soon `stop` asks for a write-back (default balanced)', LEVELS, {
        value: 'LEVEL',
      }),
    },
  },
} satisfies Record<string, Service>;
