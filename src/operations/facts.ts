import { data, flag, integer, number, required, several, text, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';
import { defineStep } from './step.js';

const id = required(text("The fact's id", { positional: true, value: 'ID' }));
const tag = several('A tag', 'T');

export const remember = defineStep({
  name: 'remember',
  summary: 'Keep a small fact, for a time',
  example: 'remember "Staging is frozen until the audit" --ttl 30d --importance 0.8',
  input: {
    text: required(text('The fact', { positional: 'words', value: 'TEXT', piped: true })),
    ttl: text('Its lifetime, such as 30d, 1y or never', { value: 'SPAN' }),
    importance: number('From 0 to 1 (default 0.5)', { value: 'N' }),
    role: several('A role that may read it (default: all)', 'ROLE'),
    pin: flag('Its importance does not decay'),
    tag,
  },
  plan: async (context, input) =>
    (await import('../memory/facts/remember.js')).planRemember(context, input),
});

export const recall = defineOperation({
  name: 'recall',
  summary: 'Find facts by relevance and importance',
  example: 'recall staging',
  writes: false,
  input: {
    text: text('What they are about (default: all)', { positional: 'words', value: 'TEXT' }),
    limit: integer('The most to return (default 10)', { value: 'N', minimum: 1 }),
    actor: text('Who is asking, for the facts that have roles', { value: 'NAME' }),
  },
  run: async ({ workspace }, input) =>
    (await import('../memory/facts/recall.js')).recallFacts(
      workspace,
      await workspace.view(),
      input,
    ),
});

export const sweep = defineOperation({
  name: 'sweep',
  summary: 'Archive expired facts, and later remove them',
  example: 'sweep --dry-run',
  writes: true,
  whole: true,
  input: WRITE_FIELDS,
  run: async ({ workspace }, input) =>
    (await import('../memory/facts/sweep.js')).sweep(workspace, input),
});

export const forget = defineOperation({
  name: 'forget',
  summary: 'Remove a fact or page, leaving a receipt',
  example: 'forget fact-3f9a1c07be --reason "Asked for by the customer"',
  writes: true,
  whole: true,
  input: {
    id,
    purge: flag("Rewrite this clone's history too, with git-filter-repo"),
    ...WRITE_FIELDS,
    reason: required(text('Why, for the receipt', { value: 'TEXT' })),
  },
  run: async (context, input) =>
    (await import('../memory/facts/forget.js')).forget(context.workspace, context, input),
  fails: ({ purge }) => purge?.verified === false,
});

export const factPromote = defineStep({
  name: 'fact promote',
  summary: 'Make a lasting page of a fact',
  example: 'fact promote fact-3f9a1c07be "Staging freezes"',
  input: {
    id,
    title: required(text("The page's title", { positional: true, value: 'TITLE' })),
    type: text('Its type (default concept)', { value: 'TYPE' }),
    tag,
  },
  plan: async (context, input) =>
    (await import('../memory/facts/promote.js')).planFactPromotion(context, input),
});

export const factExport = defineOperation({
  name: 'fact export',
  summary: 'Print facts as JSON',
  example: 'fact export > facts.json',
  writes: false,
  input: { actor: recall.input.actor },
  run: async ({ workspace }) =>
    (await import('../memory/facts/bundle.js')).exportFacts(await workspace.view()),
});

export const factImport = defineOperation({
  name: 'fact import',
  summary: 'Add the facts that the vault lacks',
  example: 'fact import facts.json',
  writes: true,
  input: {
    bundle: required(
      data('What `fact export` printed', { positional: true, value: 'FILE', piped: true }),
    ),
    ...WRITE_FIELDS,
  },
  run: async ({ workspace }, input) =>
    (await import('../memory/facts/bundle.js')).importFacts(workspace, input),
});
