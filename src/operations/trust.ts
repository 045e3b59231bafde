import type { Scanned } from '../governance/safety/scan.js';
import { paging } from './browsing.js';
import { choice, flag, integer, required, several, text, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';
import { ref } from './writing.js';

const paths = texts('Only these files or folders', { positional: true, value: 'PATH' });
const fails = ({ errors }: Scanned): boolean => errors > 0;

export const scan = defineOperation({
  name: 'scan',
  summary: 'Look for secrets and personal data',
  example: 'scan --history',
  writes: false,
  whole: true,
  input: {
    paths,
    history: flag('Also in every earlier version and commit message'),
    message: text('Only this commit message, as the hook does', { value: 'FILE' }),
    personal: flag('List personal data in the folders that allow it, too'),
  },
  run: async (context, input) =>
    (await import('../governance/safety/scan.js')).scan(context.workspace, context, input),
  fails,
});

export const allow = defineOperation({
  name: 'allow',
  summary: 'Let a false alarm pass',
  example: 'allow 3f9a1c07be52 --reason "The key from the vendor\'s tutorial"',
  writes: true,
  forPeople: true,
  input: {
    id: required(text('From the finding', { positional: true, value: 'FINDING' })),
    ...WRITE_FIELDS,
    reason: required(text('Why it is a false alarm', { value: 'TEXT' })),
  },
  run: async ({ workspace }, input) =>
    (await import('../governance/safety/allow.js')).allow(workspace, input),
});

export const contentAudit = defineOperation({
  name: 'content-audit',
  summary: 'Look for hidden text and orders to agents',
  example: 'content-audit raw',
  writes: false,
  input: { paths },
  run: async (context, input) =>
    (await import('../governance/safety/scan.js')).contentAudit(
      context.workspace,
      context,
      input.paths,
    ),
});

export const skillAudit = defineOperation({
  name: 'skill-audit',
  summary: 'Check skills against policy and manifest',
  example: 'skill-audit',
  writes: false,
  input: {
    dir: text("A skill's folder or name (default: all)", { positional: true, value: 'DIR' }),
  },
  run: async (context, { dir }) =>
    (await import('../governance/safety/skills.js')).skillAudit(
      await context.workspace.view(),
      context,
      dir,
    ),
  fails: (result) => fails(result),
});

export const skillManifest = defineOperation({
  name: 'skill-manifest',
  summary: "Record the hashes of a skill's files, as approved",
  example: 'skill-manifest memory/skills/release',
  writes: true,
  forPeople: true,
  input: {
    dir: required(
      text("A skill's folder or name, or memory/skills", { positional: true, value: 'DIR' }),
    ),
    ...WRITE_FIELDS,
  },
  run: async (context, input) =>
    (await import('../governance/safety/skills.js')).writeManifests(
      context.workspace,
      context,
      input,
    ),
});

export const impact = defineOperation({
  name: 'impact',
  summary: 'List what rests on a source or page',
  example: 'impact provenance',
  writes: false,
  input: {
    ref,
    depth: integer('Follow at most this many steps', { value: 'N', minimum: 1 }),
    ...paging,
  },
  run: async (context, input) =>
    (await import('../wiki/browse/impact.js')).impact(
      await context.workspace.view(),
      context,
      input,
    ),
});

export const conflicts = defineOperation({
  name: 'conflicts',
  summary: 'Find statements that may contradict each other',
  example: 'conflicts --grade medium',
  writes: false,
  writesWith: ['dismiss'],
  input: {
    ref: text('Only those of this page', { positional: true, value: 'REF' }),
    grade: choice('Only this grade or higher', ['low', 'medium', 'high'], { value: 'GRADE' }),
    dismissed: flag('List the dismissed ones instead'),
    dismiss: several('Record that this one is none, with --reason', 'CONFLICT'),
    ...paging,
    ...WRITE_FIELDS,
  },
  run: async (context, input) =>
    (await import('../wiki/upkeep/conflicts.js')).conflicts(context.workspace, context, input),
});

export const consolidate = defineOperation({
  name: 'consolidate',
  summary: 'Propose merges, links and archiving',
  example: 'consolidate',
  writes: false,
  writesWith: ['apply'],
  input: { apply: several('Carry out this proposal', 'PROPOSAL'), ...paging, ...WRITE_FIELDS },
  run: async (context, input) =>
    (await import('../wiki/upkeep/consolidate.js')).consolidate(context.workspace, context, input),
});
