import { estimateTokens } from '../markdown/tokens.js';
import type { Situation } from '../memory/briefing/gather.js';
import type { Briefing } from '../memory/briefing/text.js';
import type { Workspace } from '../vault/workspace.js';
import {
  choice,
  data,
  flag,
  integer,
  required,
  several,
  text,
  texts,
  WRITE_FIELDS,
} from './fields.js';
import { defineOperation } from './operation.js';
import { defineStep } from './step.js';

const prose = { value: 'TEXT', piped: true } as const;
const tag = texts('A tag; may be repeated', { value: 'T' });
const limit = integer('The most to show (default 10)', { value: 'N', minimum: 1 });
const OUTCOMES = ['successful', 'failed', 'mixed', 'superseded'] as const;
const who = {
  actor: text('Who is asking; their claims come first', { value: 'NAME' }),
  person: text("Whose identity to give (default: the actor's, or git's user's)", { value: 'NAME' }),
};

export const briefing = defineOperation({
  name: 'briefing',
  summary: 'Say who you work for, what was decided, and what to do next',
  example: 'briefing --budget 1000',
  writes: false,
  input: {
    budget: integer('The most tokens for the text (default 1,500)', {
      value: 'TOKENS',
      minimum: 50,
    }),
    ...who,
  },
  async run({ workspace }, { budget = 1500, ...input }): Promise<Briefed & { global?: Briefed }> {
    const alone = !workspace.managed;
    const share = alone ? budget : Math.floor(budget / 3);
    const global = await workspace.inGlobal(async (other) =>
      other.managed ? brief(other, input, share, `${other.name}, the global vault`) : undefined,
    );
    if (global && alone) return global;
    const beside = global && global.tokens <= share ? `\n\n${global.briefing}` : '';
    const asGlobal = workspace.registered?.global
      ? `${workspace.name}, the global vault`
      : undefined;
    const name = asGlobal ?? (global || workspace.picked ? workspace.name : undefined);
    const own = await brief(workspace, input, budget - estimateTokens(beside), name);
    if (!global) return own;
    const briefing = own.briefing + beside;
    return { ...own, briefing, tokens: estimateTokens(briefing), global };
  },
});

type Briefed = Briefing & Situation & { vault?: string };

async function brief(
  workspace: Workspace,
  who: { actor?: string; person?: string },
  budget: number,
  label: string | undefined,
): Promise<Briefed> {
  workspace.requireVault();
  // The code loads while git looks at the work tree.
  const [view, { gaps }, { situationIn }, { briefingText }] = await Promise.all([
    workspace.view(),
    import('../wiki/query/gaps.js'),
    import('../memory/briefing/gather.js'),
    import('../memory/briefing/text.js'),
  ]);
  const situation = await situationIn(workspace, view, who, await gaps(workspace, view));
  return {
    ...briefingText(situation, budget, label),
    ...situation,
    ...(label && { vault: workspace.name }),
  };
}

export const checkpoint = defineStep({
  name: 'checkpoint',
  summary: 'Write what was done, decided and left open, for whoever comes next',
  example: 'checkpoint --done "Moved the sessions" --open "The old keys are still there"',
  input: {
    summary: text('Where things stand', { ...prose, positional: true }),
    done: several('Something that was done'),
    decided: several('Something that was decided'),
    open: several('Something that is left open (default: what was before)'),
  },
  plan: async (context, input) =>
    (await import('../memory/handoff.js')).planCheckpoint(context, input),
});

export const memoryRefresh = defineOperation({
  name: 'memory-refresh',
  summary: 'Write MEMORY.md, a short page of pointers',
  example: 'memory-refresh',
  writes: true,
  input: WRITE_FIELDS,
  run: async ({ workspace }, input) =>
    (await import('../memory/pointers.js')).refreshPointers(workspace, input),
});

export const identitySet = defineStep({
  name: 'identity set',
  summary: 'Say who the organisation, a team or a person is',
  example: 'identity set team "We run billing. Ask before changing a schema." --name Payments',
  input: {
    scope: required(
      choice('Whose it is', ['organisation', 'team', 'person'], {
        positional: true,
        value: 'SCOPE',
      }),
    ),
    text: required(
      text('What agents should know, in place of what it said before', {
        ...prose,
        positional: true,
      }),
    ),
    name: text("Its name (default for a person: git's user)", { value: 'NAME' }),
    team: text("A person's team", { value: 'NAME' }),
  },
  plan: async (context, input) =>
    (await import('../memory/identity.js')).planIdentity(context, input),
});

export const identityShow = defineOperation({
  name: 'identity show',
  summary: 'Show the identities that apply, from the outermost in',
  example: 'identity show',
  writes: false,
  input: who,
  run: async ({ workspace }, input) => ({
    results: await (
      await import('../memory/identity.js')
    ).identityFor(workspace, await workspace.view(), input),
  }),
});

export const lesson = defineStep({
  name: 'lesson',
  summary: 'Record a problem and its solution, once',
  example:
    'lesson --context "Nightly build" --problem "The cache was stale" --solution "Key it by the lock file"',
  input: {
    title: text('A title (default: the problem)', { positional: true, value: 'TITLE' }),
    context: text('Where it came up', prose),
    problem: required(text('What went wrong', prose)),
    solution: required(text('What mended it', prose)),
    tag,
  },
  plan: async (context, input) => (await import('../memory/notes.js')).planLesson(context, input),
});

export const learn = defineStep({
  name: 'learn',
  summary: 'File something learnt, unless a page covers it already',
  example: 'learn "Staging resets on Sundays" --kind insight',
  input: {
    title: required(text('What was learnt, in a line', { positional: true, value: 'TITLE' })),
    kind: choice(
      'What it is (default learning)',
      ['learning', 'correction', 'insight', 'runbook', 'faq'],
      { value: 'KIND' },
    ),
    body: text('The rest of it', prose),
    tag,
    force: flag('File it although a page seems to cover it'),
  },
  plan: async (context, input) => (await import('../memory/notes.js')).planLearn(context, input),
});

export const skillAdd = defineStep({
  name: 'skill add',
  summary: 'Add a skill, in the Agent Skills format',
  example:
    'skill add "Release" --description "Publish a version" --step "Run the tests" --trigger release',
  input: {
    title: required(text('The title, which gives the name', { positional: true, value: 'TITLE' })),
    description: required(text('What it does, and when to use it', { value: 'D' })),
    step: several('A step', 'S'),
    trigger: several('Words that call for it', 'T'),
    input: several('Something that it needs', 'HINT'),
    file: several('Files that call for it, as in .gitignore', 'PATTERN'),
    body: text('Further text', prose),
    source: choice('Who it came from (default user)', ['user', 'learned'], { value: 'SOURCE' }),
    confidence: choice(
      'How far to trust it (default: high from a user, else low)',
      ['high', 'medium', 'low', 'unverified'],
      { value: 'LEVEL' },
    ),
    dependsOn: several('A skill that it builds on', 'ID'),
    variantOf: text('The skill that it is a variant of', { value: 'ID' }),
    tag,
  },
  plan: async (context, input) =>
    (await import('../memory/skills/add.js')).planSkill(context, input),
});

export const skillRecall = defineOperation({
  name: 'skill recall',
  aliases: ['list'],
  summary: 'Find the skills that may fit some work or a file, or list all',
  example: 'skill recall "ship the new version" --file package.json',
  writes: false,
  input: {
    text: text('The work, in plain words', { positional: 'words', value: 'TEXT' }),
    file: several('A file being worked on', 'PATH'),
    limit,
  },
  run: async ({ workspace }, input) =>
    (await import('../memory/skills/recall.js')).recallSkills(
      workspace,
      await workspace.view(),
      input,
    ),
});

export const skillUsed = defineOperation({
  name: 'skill used',
  summary: 'Count one use of a skill',
  example: 'skill used release',
  writes: true,
  input: {
    id: required(text("The skill's name or title", { positional: true, value: 'ID' })),
    ...WRITE_FIELDS,
  },
  run: async ({ workspace }, input) =>
    (await import('../memory/skills/uses.js')).recordUse(workspace, input),
});

export const skillExport = defineOperation({
  name: 'skill export',
  summary: 'Print skills as a bundle',
  example: 'skill export release > skills.json',
  writes: false,
  input: {
    ids: texts('These, with what they depend on (default: all)', { positional: true, value: 'ID' }),
  },
  run: async ({ workspace }, { ids }) =>
    (await import('../memory/skills/bundle.js')).exportSkills(
      workspace,
      await workspace.view(),
      ids,
    ),
});

export const skillImport = defineOperation({
  name: 'skill import',
  summary: 'Add the skills of a bundle that the vault lacks',
  example: 'skill import skills.json',
  writes: true,
  input: {
    bundle: required(
      data('What `skill export` printed', { positional: true, value: 'FILE', piped: true }),
    ),
    replace: flag('Take a skill although one of its name says something else'),
    ...WRITE_FIELDS,
  },
  run: async ({ workspace }, input) =>
    (await import('../memory/skills/bundle.js')).importSkills(workspace, input),
});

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
