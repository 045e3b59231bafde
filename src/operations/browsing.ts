import { paged, type Paged } from '../paging.js';
import type { Written } from '../store/proposal.js';
import type { WrittenPage } from '../store/steps.js';
import type { Listed } from '../wiki/browse/list.js';
import { choice, integer, text, texts } from './fields.js';
import { defineOperation } from './operation.js';
import { approve, ref } from './writing.js';

const limit = integer('The most to show', { value: 'N', minimum: 1 });
export const paging = { limit, offset: integer('How many to skip', { value: 'N' }) };
const depth = integer('Follow links this far, in both directions', { value: 'N', minimum: 1 });

export const FILTERS = {
  glob: text('Only paths that match, as in .gitignore', { value: 'PATTERN' }),
  type: texts('Only this type; may be repeated', { value: 'TYPE' }),
  status: texts('Only this status; may be repeated', { value: 'STATUS' }),
  tag: texts('Only with this tag or tag prefix; may be repeated', { value: 'T' }),
  where: texts('Only with this property; may be repeated', { value: 'KEY[=VALUE]' }),
  since: text('Only if changed since a day, an age such as 7d, or a commit', { value: 'WHEN' }),
};

export const list = defineOperation({
  name: 'list',
  summary: 'List pages by folder, type, status, tag, property or age',
  example: 'list wiki/concepts --tag domain/engineering --since 7d',
  writes: false,
  input: {
    folder: text('Only below this folder', { positional: true, value: 'FOLDER' }),
    ...FILTERS,
    sort: choice('The order', ['path', 'title', 'updated'], { value: 'BY' }),
    ...paging,
  },
  run: async ({ workspace }, input) =>
    (await import('../wiki/browse/list.js')).list(workspace, await workspace.view(), input),
});

export const review = defineOperation({
  ...approve,
  input: {
    ...approve.input,
    ref: text('The draft to promote', { positional: true, value: 'REF' }),
    ...paging,
  },
  writesWith: ['ref'],
  fails: undefined,
  async run(
    context,
    { ref: page, limit: most, offset, ...input },
  ): Promise<Partial<Paged<Listed> & WrittenPage & Written>> {
    if (page !== undefined) return approve.run(context, { ...input, ref: page });
    return list.run(context, { status: ['draft', 'review'], sort: 'updated', limit: most, offset });
  },
});

export const tags = defineOperation({
  name: 'tags',
  summary: 'Count the tags in use',
  example: 'tags',
  writes: false,
  input: paging,
  async run({ workspace }, input) {
    const all = await (await import('../governance/audits.js')).tagUse(await workspace.view());
    return paged(all, {
      ...input,
      limit: input.limit ?? 500,
    });
  },
});

export const links = defineOperation({
  name: 'links',
  summary: "Show a page's links, backlinks, relations and unlinked mentions",
  example: 'links provenance --depth 2',
  writes: false,
  input: { ref, depth, limit },
  run: async (context, input) =>
    (await import('../wiki/browse/links.js')).links(await context.workspace.view(), context, input),
});

export const history = defineOperation({
  name: 'history',
  aliases: ['blame'],
  summary: "Show a page's versions, with who changed it and why",
  example: 'history provenance --diff 1..2',
  writes: false,
  input: {
    ref,
    diff: text(
      'Compare two versions or commits. `A..` compares with the file on disk, and `A` with the version before',
      { value: 'A..B' },
    ),
    ...paging,
  },
  run: async (context, input) =>
    (await import('../wiki/browse/history.js')).history(context.workspace, context, input),
});

export const graph = defineOperation({
  name: 'graph',
  summary: 'Print the link graph as JSON, Mermaid or SVG',
  example: 'graph provenance --depth 2 --format svg',
  writes: false,
  input: {
    ref: text('Only around this page', { positional: true, value: 'REF' }),
    depth,
    format: choice('The form', ['json', 'mermaid', 'svg'], { value: 'FORMAT' }),
    limit: integer('Keep the most linked pages (default 300 in a drawing, and 10,000 in JSON)', {
      value: 'N',
      minimum: 1,
    }),
  },
  async run(context, input) {
    const { workspace } = context;
    const found = await (
      await import('../wiki/browse/graph.js')
    ).graph(await workspace.view(), context, input);
    if (found.nodes.length < found.total)
      workspace.notify(
        `Shows the ${found.nodes.length} most linked of ${found.total} pages. Name a page, or raise --limit.`,
      );
    return found;
  },
});
