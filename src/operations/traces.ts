import { choice, flag, required, several, text } from './fields.js';
import { limit, prose, tag } from './memory-fields.js';
import { defineOperation } from './operation.js';
import { defineStep } from './step.js';

const OUTCOMES = ['successful', 'failed', 'mixed', 'superseded'] as const;

export const traceAdd = defineStep({
  name: 'trace add',
  summary: 'Record a decision, with the versions of what it rests on',
  example:
    'trace add "Where to keep sessions" --category storage --decision "Use Postgres" --reasoning "Redis evicts them" --input provenance=evidence',
  input: {
    summary: required(text('What had to be decided', { positional: true, value: 'SUMMARY' })),
    category: required(text('The kind of decision', { value: 'C' })),
    decision: required(text('What was chosen', { ...prose, value: 'D' })),
    reasoning: required(text('Why', { ...prose, value: 'R' })),
    context: text('The situation, at more length', prose),
    consequences: text('What is expected to follow', prose),
    input: several('A page or source that was read, as REF, REF=ROLE or REF@HASH=ROLE', 'REF'),
    policy: several('A policy that was applied'),
    tag,
    deviation: flag('It departs from precedent or policy on purpose'),
  },
  plan: async (context, input) =>
    (await import('../memory/traces/add.js')).planTrace(context, input),
});

export const tracePrecedent = defineOperation({
  name: 'trace precedent',
  aliases: ['list'],
  summary: 'Find similar decisions with their outcomes, or list all',
  example: 'trace precedent "session storage" --diff',
  writes: false,
  input: {
    text: text('The situation, in plain words', { positional: 'words', value: 'TEXT' }),
    category: text('Only in this category', { value: 'C' }),
    tag: several('Only with this tag or tag prefix', 'T'),
    actor: text('Only those made by this name', { value: 'NAME' }),
    outcome: choice('Only with this outcome', ['pending', ...OUTCOMES], { value: 'OUTCOME' }),
    diff: flag('Show how each stale input has changed'),
    limit,
  },
  run: async ({ workspace }, input) =>
    (await import('../memory/traces/precedent.js')).precedents(
      workspace,
      await workspace.view(),
      input,
    ),
});

export const traceOutcome = defineStep({
  name: 'trace outcome',
  summary: 'Record how a decision turned out',
  example: 'trace outcome where-to-keep-sessions successful --note "No session lost in a month"',
  input: {
    id: required(text("The decision's id, path or title", { positional: true, value: 'ID' })),
    outcome: required(
      choice('How it turned out', OUTCOMES, { positional: true, value: 'OUTCOME' }),
    ),
    note: text('What happened', prose),
    supersededBy: text('The decision that supersedes it', { value: 'ID' }),
  },
  plan: async (context, input) =>
    (await import('../memory/traces/add.js')).planOutcome(context, input),
});
