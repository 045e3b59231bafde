import { choice, data, flag, required, several, text, texts, WRITE_FIELDS } from './fields.js';
import { limit, prose, tag } from './memory-fields.js';
import { defineOperation } from './operation.js';
import { defineStep } from './step.js';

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
