// Several vaults, and the agents that use them.
import { existsSync } from 'node:fs';
import { AGENTS, LEVELS } from '../governance/wiring/names.js';
import { ACCESS, KINDS, readRegistry } from '../vault/registry.js';
import { choice, flag, required, several, text, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';
import { ref } from './writing.js';

const name = required(text("The vault's name", { positional: true, value: 'NAME' }));
const { dryRun } = WRITE_FIELDS;

export const vaultsAdd = defineOperation({
  name: 'vaults add',
  summary: 'Register a vault under a name, or change its entry',
  example: 'vaults add handbook ~/handbook --access read',
  writes: true,
  writesWith: [],
  here: true,
  forPeople: true,
  input: {
    name,
    dir: text('Its folder (default: this one)', { positional: true, value: 'DIR' }),
    kind: choice('What it is (default: as it looks)', KINDS, { value: 'KIND' }),
    access: choice('What commands may do (default: write for a vault, else read)', ACCESS, {
      value: 'ACCESS',
    }),
    global: flag("It holds what is true across projects, and is read beside each project's own"),
    remote: several('The git remote of a code repository whose vault it is', 'URL'),
    project: several('The folder of a code repository whose vault it is', 'DIR'),
    source: text('Make it a code reference, with this repository as a submodule', { value: 'URL' }),
    dryRun,
  },
  run: async ({ workspace, cwd }, input) =>
    (await import('../governance/vaults.js')).addVault(workspace, cwd, input),
});

export const vaultsList = defineOperation({
  name: 'vaults list',
  summary: 'List the registered vaults',
  example: 'vaults list',
  writes: false,
  here: true,
  forPeople: true,
  input: {},
  run: () =>
    Promise.resolve({
      results: readRegistry().map((one) => ({ ...one, missing: !existsSync(one.path) })),
    }),
});

export const vaultsRemove = defineOperation({
  name: 'vaults remove',
  summary: 'Take a vault out of the registry, and leave its folder',
  example: 'vaults remove handbook',
  writes: true,
  writesWith: [],
  here: true,
  forPeople: true,
  input: { name, dryRun },
  run: async (_, input) =>
    (await import('../governance/vaults.js')).removeVault(input.name, input.dryRun),
});

export const promote = defineOperation({
  name: 'promote',
  summary: 'Copy a page, with its sources, to the global vault',
  example: 'promote provenance',
  writes: true,
  writesWith: ['archive'],
  input: {
    ref,
    to: text('Another vault than the global one', { value: 'NAME' }),
    archive: flag('Archive the original'),
    ...WRITE_FIELDS,
  },
  run: async (context, input) =>
    (await import('../wiki/pages/promote.js')).promotePage(context.workspace, context, input),
});

export const setup = defineOperation({
  name: 'setup',
  summary: 'Connect an agent: its MCP server, hooks, skills and slash commands',
  example: 'setup claude',
  writes: true,
  writesWith: [],
  forPeople: true,
  input: {
    agent: required(choice('The agent', AGENTS, { positional: true, value: 'AGENT' })),
    global: flag("In the user's own settings, for every project"),
    level: choice('How soon the agent is asked to record its work (default balanced)', LEVELS, {
      value: 'LEVEL',
    }),
    access: choice('What its MCP tools may do (default write)', ACCESS, { value: 'ACCESS' }),
    server: text('Use this server in place of a clone', { value: 'URL' }),
    remove: flag('Take out what `setup` put in'),
    dryRun,
  },
  run: async ({ workspace, cwd }, input) =>
    (await import('../governance/wiring/setup.js')).setUp(workspace, cwd, input),
});
