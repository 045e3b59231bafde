import { paging } from './browsing.js';
import { integer, required, text } from './fields.js';
import { defineOperation } from './operation.js';
import { defineStep } from './step.js';
import { ifHash, ref } from './writing.js';

const target = required(
  text('FILE, FILE::SYMBOL or FILE:LINE. REPO: before it names another repository', {
    positional: true,
    value: 'CODE',
  }),
);

export const codeSearch = defineOperation({
  name: 'code search',
  summary: 'Find functions and classes',
  example: 'code search "refresh the session token"',
  writes: false,
  input: {
    text: required(text('Words or a name', { positional: 'words', value: 'TEXT' })),
    limit: integer('The most to return (default 10)', { value: 'N', minimum: 1 }),
    glob: text('Only paths that match, as in .gitignore', { value: 'PATTERN' }),
    repo: text('Another repository than the usual one', { value: 'NAME' }),
  },
  run: async ({ workspace }, input) =>
    (await import('../code/search.js')).searchCode(workspace, input),
});

export const codeOutline = defineOperation({
  name: 'code outline',
  summary: "List a source file's symbols",
  example: 'code outline src/auth.ts',
  writes: false,
  input: { file: required(text('A source file', { positional: true, value: 'FILE' })), ...paging },
  run: async ({ workspace }, input) =>
    (await import('../code/reading.js')).outline(workspace, input),
});

export const codeShow = defineOperation({
  name: 'code show',
  summary: 'Print a definition',
  example: "code show 'src/auth.ts::login'",
  writes: false,
  input: { target },
  run: async ({ workspace }, input) =>
    (await import('../code/reading.js')).show(workspace, input.target),
});

export const codeContext = defineOperation({
  name: 'code context',
  summary: 'Show what is known of FILE or FILE::SYMBOL',
  example: "code context 'src/auth.ts::login'",
  writes: false,
  input: { target },
  run: async ({ workspace }, input) =>
    (await import('../code/context.js')).codeContext(workspace, input.target),
});

export const codeLink = defineStep({
  name: 'code link',
  summary: 'Link a page to code, and pin its version',
  example: "code link sessions 'src/auth.ts::login'",
  input: { ref, target, ifHash },
  plan: async (context, input) => (await import('../code/linking.js')).planCodeLink(context, input),
});

export const codeUnlink = defineStep({
  name: 'code unlink',
  summary: 'Remove a link to code',
  example: "code unlink sessions 'src/auth.ts::login'",
  input: { ref, target, ifHash },
  plan: async (context, input) =>
    (await import('../code/linking.js')).planCodeUnlink(context, input),
});
