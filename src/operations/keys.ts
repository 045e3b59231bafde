import { flag, integer, required, text } from './fields.js';
import { defineOperation } from './operation.js';

const name = required(
  text('Whose it is. Commits and the audit name them so', { positional: true, value: 'NAME' }),
);

export const keyAdd = defineOperation({
  name: 'key add',
  summary: 'Make a key for the server, and show it once',
  example: 'key add release-bot --role writer',
  writes: false,
  forPeople: true,
  input: {
    name,
    role: required(text('reader, writer, admin, or a role from config.yaml', { value: 'ROLE' })),
    human: flag("It is a person's, who may approve drafts in team mode"),
    rate: integer('The most requests in a minute (default 600)', { value: 'N', minimum: 1 }),
    dailyBudget: integer('The most requests in a day', { value: 'N', minimum: 1 }),
  },
  run: async ({ workspace }, input) =>
    (await import('../governance/keys.js')).addKey(workspace, input),
});

export const keyList = defineOperation({
  name: 'key list',
  summary: 'List the keys',
  example: 'key list',
  writes: false,
  forPeople: true,
  input: {},
  run: async ({ workspace }) => ({
    results: (await import('../governance/keys.js')).listKeys(workspace),
  }),
});

export const keyRevoke = defineOperation({
  name: 'key revoke',
  summary: 'End a key at once',
  example: 'key revoke release-bot',
  writes: false,
  forPeople: true,
  input: { name },
  run: async ({ workspace }, input) =>
    (await import('../governance/keys.js')).revokeKey(workspace, input.name),
});
