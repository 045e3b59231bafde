// Working with other clones.
import { resolve } from 'node:path';
import { required, text, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';

export const sync = defineOperation({
  name: 'sync',
  summary: 'Fetch, merge, check and push',
  example: 'sync',
  writes: true,
  input: {
    remote: text("The remote (default: the branch's own, or origin)", {
      positional: true,
      value: 'REMOTE',
    }),
    actor: WRITE_FIELDS.actor,
    dryRun: WRITE_FIELDS.dryRun,
  },
  run: async ({ workspace }, input) =>
    (await import('../governance/sync/sync.js')).sync(workspace, input),
});

const file = (value: string): ReturnType<typeof required<string>> =>
  required(text('Given by git', { positional: true, value }));

export const mergeDriver = defineOperation({
  name: 'merge-driver',
  summary: 'Merge three versions of a file',
  example: 'merge-driver %O %A %B %P',
  writes: true,
  internal: true,
  input: { base: file('BASE'), ours: file('OURS'), theirs: file('THEIRS'), path: file('PATH') },
  async run({ workspace }, { base, ours, theirs, path }) {
    const { runDriver } = await import('../governance/sync/driver.js');
    const prefix = workspace.repository?.location.prefix ?? '';
    return runDriver(
      { base: resolve(base), ours: resolve(ours), theirs: resolve(theirs) },
      path.slice(prefix.length),
    );
  },
  fails: ({ conflict }) => conflict,
});

export const preReceive = defineOperation({
  name: 'pre-receive',
  summary: 'Judge a push',
  example: 'pre-receive -',
  writes: false,
  internal: true,
  input: {
    updates: required(text('Given by git', { positional: true, value: 'UPDATES', piped: true })),
  },
  run: async ({ cwd }, { updates }) =>
    (await import('../governance/gate/pre-receive.js')).judgePush(cwd, updates),
  fails: ({ errors }) => errors > 0,
});
