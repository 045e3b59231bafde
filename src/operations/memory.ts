import { estimateTokens } from '../markdown/tokens.js';
import type { Situation } from '../memory/briefing/gather.js';
import type { Briefing } from '../memory/briefing/text.js';
import type { Workspace } from '../vault/workspace.js';
import { choice, flag, integer, required, several, text, WRITE_FIELDS } from './fields.js';
import { prose, tag } from './memory-fields.js';
import { defineOperation } from './operation.js';
import { defineStep } from './step.js';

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
