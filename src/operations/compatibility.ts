// The subcommands of the agentic-memory-vault template, as thin views on the same engine.
import type { LintResult } from '../governance/lint/result.js';
import type { Options } from '../rules/rule.js';
import { integer, required, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation, type Context } from './operation.js';

const READS = { writes: false, compatibility: true, input: {} } as const;

async function findingsOf(
  { workspace }: Context,
  rule: string,
  options?: Options,
): Promise<LintResult> {
  workspace.requireVault();
  return (await import('../governance/audits.js')).runOneRule(
    await workspace.view(),
    rule,
    options,
  );
}

export const validate = defineOperation({
  ...READS,
  name: 'validate',
  whole: true,
  summary: 'Lint these files',
  example: 'validate wiki/concepts/cache.md',
  input: { paths: required(texts('The files', { positional: true, value: 'FILE' })) },
  run: async (context, input) =>
    (await import('../governance/lint/lint.js')).lint(context.workspace, context, input),
  fails: ({ errors }) => errors > 0,
});

export const orphans = defineOperation({
  ...READS,
  name: 'orphans',
  summary: 'List wiki pages that no other page links to',
  example: 'orphans',
  run: (context) => findingsOf(context, 'orphan'),
});

export const stale = defineOperation({
  ...READS,
  name: 'stale',
  summary: 'List stale pages',
  example: 'stale 60',
  input: {
    days: integer('One period for all pages, in place of the configured ones', {
      positional: true,
      value: 'DAYS',
    }),
  },
  run: (context, { days }) =>
    findingsOf(context, 'SR-008', days === undefined ? {} : { days, types: {}, tags: {} }),
});

export const verifySources = defineOperation({
  ...READS,
  name: 'verify-sources',
  summary: 'List cited sources that do not exist',
  example: 'verify-sources',
  run: (context) => findingsOf(context, 'missing-source'),
  fails: ({ findings }) => findings.length > 0,
});

export const tagAudit = defineOperation({
  ...READS,
  name: 'tag-audit',
  summary: 'Count the tags in use, and mark the unapproved',
  example: 'tag-audit',
  async run({ workspace }) {
    workspace.requireVault();
    return {
      results: await (await import('../governance/audits.js')).tagUse(await workspace.view()),
    };
  },
});

export const orphanTags = defineOperation({
  ...READS,
  name: 'orphan-tags',
  summary: 'List approved tags that no page uses',
  example: 'orphan-tags',
  async run({ workspace }) {
    workspace.requireVault();
    const { unusedTags } = await import('../governance/audits.js');
    return { results: (await unusedTags(await workspace.view())).map((tag) => ({ tag })) };
  },
});

export const stats = defineOperation({
  ...READS,
  name: 'stats',
  summary: 'Count sources, pages, words and links',
  example: 'stats',
  run: async ({ workspace }) =>
    (await import('../governance/status.js')).countsOf(await workspace.view()),
});

export const indexSplit = defineOperation({
  name: 'index-split',
  summary: 'Split index files that have grown too long',
  example: 'index-split 150',
  writes: true,
  compatibility: true,
  input: {
    lines: integer('The length to split at (default 250, at least 40)', {
      positional: true,
      value: 'LINES',
    }),
    ...WRITE_FIELDS,
  },
  run: async ({ workspace }, input) =>
    (await import('../wiki/index-upkeep.js')).splitIndex(workspace, input),
});
