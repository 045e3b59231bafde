import type { Timeline } from '../governance/audit/timeline.js';
import type { Verified } from '../governance/audit/verify.js';
import { paging } from './browsing.js';
import { choice, text } from './fields.js';
import { defineOperation } from './operation.js';

const filters = {
  actor: text("Only this actor's", { value: 'NAME' }),
  since: text('Only from a day, a time, or an age such as 7d', { value: 'WHEN' }),
  until: text('Only up to then', { value: 'WHEN' }),
};

export const audit = defineOperation({
  name: 'audit',
  summary: 'Show who wrote, read and was refused',
  example: 'audit --status refused --since 7d',
  writes: false,
  input: {
    check: choice("A check of the journal's hash chain, in place of the timeline", ['verify'], {
      positional: true,
      value: 'CHECK',
    }),
    ...filters,
    operation: text('Only this command', { value: 'NAME' }),
    status: choice('Only with this status', ['ok', 'refused', 'failed'], { value: 'STATUS' }),
    kind: choice('Only this kind', ['write', 'read', 'refusal', 'failure', 'redaction'], {
      value: 'KIND',
    }),
    correlation: text('Only this correlation id', { value: 'CORRELATION' }),
    format: choice('Export all that match', ['csv', 'json'], { value: 'FORMAT' }),
    ...paging,
  },
  async run(
    { workspace },
    { check, format, ...input },
  ): Promise<Partial<Timeline & Verified> & { csv?: string }> {
    if (check) return (await import('../governance/audit/verify.js')).verifyJournal(workspace);
    const { timeline, timelineCsv } = await import('../governance/audit/timeline.js');
    const found = await timeline(workspace, {
      ...input,
      limit: input.limit ?? (format ? Infinity : 50),
    });
    return format === 'csv' ? { ...found, csv: timelineCsv(found.results) } : found;
  },
  fails: ({ intact }) => intact === false,
});

export const usage = defineOperation({
  name: 'usage',
  summary: 'Count calls, failures and duplicates by actor',
  example: 'usage --since 30d',
  writes: false,
  input: filters,
  run: async ({ workspace }, input) => ({
    results: await (await import('../governance/audit/usage.js')).usage(workspace, input),
  }),
});
