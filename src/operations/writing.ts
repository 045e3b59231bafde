// Operations on pages.
import { VaultError } from '../errors.js';
import { didYouMean } from '../vault/nearest.js';
import { flag, objects, pairs, required, text, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';
import { defineStep, STEPS } from './step.js';

export const ref = required(
  text('A path, id, title or wikilink', { positional: true, value: 'REF' }),
);
export const ifHash = text(
  'Refuse if the page no longer has this hash, which `read --json` gives',
  {
    value: 'H',
  },
);
const set = pairs('Set a property; may be repeated', { value: 'KEY=VALUE' });
const piped = { value: 'TEXT', piped: true } as const;
const relation = {
  ref,
  target: required(text('The other page or file', { positional: true, value: 'TARGET' })),
  relation: text('The property, such as supersedes (default for link: related)', { value: 'NAME' }),
  ifHash,
};

export const create = defineStep({
  name: 'new',
  summary: "Make a page from its type's template",
  example: 'new concept "Write-ahead log" --tag domain/engineering --body -',
  input: {
    type: required(
      text('The page type, which decides the folder', { positional: true, value: 'TYPE' }),
    ),
    title: required(text('The title', { positional: true, value: 'TITLE' })),
    body: text("The text, in place of the template's", piped),
    folder: text("Another folder than the type's", { value: 'FOLDER' }),
    summary: text('One line, for the index', { value: 'TEXT' }),
    tag: texts('A tag; may be repeated', { value: 'T' }),
    set,
  },
  plan: async (context, input) =>
    (await import('../store/pages/create.js')).planNew(context, input),
});

export const edit = defineStep({
  name: 'edit',
  summary: "Change a page's text or properties",
  example: 'edit provenance --find "old words" --replace "new words"',
  input: {
    ref,
    append: text('Add text at the end', piped),
    prepend: text('Add text at the start, below the title', piped),
    body: text('Replace the text; for a whole page, needs --if-hash or --force', piped),
    section: text('Do it within this section', { value: 'H' }),
    find: texts('Text that occurs once; may be repeated', piped),
    replace: texts('What takes its place', piped),
    set,
    unset: texts('Remove a property; may be repeated', { value: 'KEY' }),
    ifHash,
    force: flag('Replace the body without a hash'),
  },
  plan: async (context, input) => (await import('../wiki/pages/edit.js')).planEdit(context, input),
});

export const link = defineStep({
  name: 'link',
  summary: 'Add a typed relation to a page',
  example: 'link new-plan old-plan --relation supersedes',
  input: relation,
  plan: async (context, input) =>
    (await import('../store/pages/relations.js')).planLink(context, input),
});

export const unlink = defineStep({
  name: 'unlink',
  summary: 'Remove a typed relation',
  example: 'unlink new-plan old-plan',
  input: relation,
  plan: async (context, input) =>
    (await import('../store/pages/relations.js')).planUnlink(context, input),
});

export const attach = defineStep({
  name: 'attach',
  summary: 'Keep a file in raw/, and link to it from a page',
  example: 'attach provenance chart.png',
  input: {
    ref,
    file: required(text('Any file', { positional: true, value: 'FILE' })),
    section: text('Put the link in this section', { value: 'H' }),
    ifHash,
  },
  plan: async (context, input) =>
    (await import('../wiki/pages/attach.js')).planAttach(context, input),
});

export const move = defineStep({
  name: 'move',
  summary: 'Rename a page, and rewrite every link to it',
  example: 'move git wiki/concepts/version-control.md',
  input: {
    ref,
    path: required(text('The new path, folder or name', { positional: true, value: 'PATH' })),
    ifHash,
  },
  plan: async (context, input) => (await import('../wiki/pages/move.js')).planMove(context, input),
});

export const split = defineStep({
  name: 'split',
  summary: 'Move sections of a long page to pages of their own',
  example: 'split provenance --section "In practice"',
  input: {
    ref,
    section: texts('A section to move; may be repeated (default: the largest, down to 150 lines)', {
      value: 'H',
    }),
    ifHash,
  },
  plan: async (context, input) =>
    (await import('../wiki/pages/split.js')).planSplit(context, input),
});

export const merge = defineStep({
  name: 'merge',
  summary: 'Add one page to another, archive it and redirect its links',
  example: 'merge caches caching',
  input: {
    ref,
    into: required(text('The page that lives on', { positional: true, value: 'INTO' })),
    ifHash,
  },
  plan: async (context, input) =>
    (await import('../wiki/pages/merge.js')).planMerge(context, input),
});

export const archive = defineStep({
  name: 'archive',
  summary: 'Retire a page, and keep it',
  example: 'archive old-plan --superseded-by new-plan',
  input: { ref, supersededBy: text('The page that takes its place', { value: 'REF' }), ifHash },
  plan: async (context, input) =>
    (await import('../wiki/pages/lifecycle.js')).planArchive(context, input),
});

export const approve = defineStep({
  name: 'review',
  summary: 'List the drafts, or promote one to active',
  example: 'review provenance --by platform-team',
  input: { ref, by: text('Who reviewed it (default: the actor)', { value: 'NAME' }), ifHash },
  plan: async (context, input) =>
    (await import('../wiki/pages/lifecycle.js')).planApproval(context, input),
});

export const batch = defineOperation({
  name: 'batch',
  summary: 'Run several page operations as one commit',
  example: 'batch changes.yaml',
  writes: true,
  input: {
    operations: required(
      objects('A list in JSON or YAML. Each has `op`, and the input of that operation', {
        positional: true,
        value: 'FILE',
        piped: true,
      }),
    ),
    ...WRITE_FIELDS,
  },
  async run(context, input) {
    const planners = input.operations.map(({ op, ...rest }, index) => {
      const planner = STEPS.get(String(op));
      if (planner) return planner(rest);
      const names = [...STEPS.keys()];
      throw new VaultError(
        'invalid_input',
        `Operation ${index + 1}: \`op\` must be one of: ${names.join(', ')}.${didYouMean(String(op), names)}`,
      );
    });
    return (await import('../store/steps.js')).runSteps(
      context.workspace,
      context,
      input,
      planners,
    );
  },
});

export const undo = defineOperation({
  name: 'undo',
  summary: 'Reverse an operation, in a new commit',
  example: 'undo',
  writes: true,
  input: {
    revision: text("The commit (default: the tool's last operation; with an actor, theirs)", {
      positional: true,
      value: 'COMMIT',
    }),
    ...WRITE_FIELDS,
  },
  run: async ({ workspace }, input) =>
    (await import('../wiki/pages/undo.js')).undo(workspace, input),
});
