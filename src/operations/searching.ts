import { paged } from '../paging.js';
import { FILTERS } from './browsing.js';
import { choice, flag, integer, number, required, text, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';
import { ref } from './writing.js';

const limit = integer('The most pages to return (default 10)', { value: 'N', minimum: 1 });
const raw = flag('Include the sources in raw/');
const blend = {
  mode: choice(
    'How to rank (default: hybrid once `embed` has run)',
    ['keyword', 'vector', 'hybrid'],
    { value: 'MODE' },
  ),
  alpha: number("The vectors' share in hybrid mode, from 0 to 1 (default 0.4)", { value: 'A' }),
  fusion: choice('Fuse by normalised score (the default) or by rank', ['score', 'rrf'], {
    value: 'HOW',
  }),
};

export const query = defineOperation({
  name: 'query',
  summary: 'Find the passages that answer a question',
  example: `query 'why did we leave Redis? type:decision -draft'`,
  writes: false,
  writesWith: ['log'],
  input: {
    text: required(
      text(
        'Plain words, "a phrase", -word, or a filter such as tag:X, path:X, lang:X or PROPERTY:X',
        {
          positional: 'words',
          value: 'TEXT',
        },
      ),
    ),
    limit,
    budget: integer('Return one Markdown block of whole passages, within this many tokens', {
      value: 'TOKENS',
      minimum: 1,
    }),
    raw,
    archived: flag('Include archived pages'),
    records: flag('Include the index, the log and reports'),
    ...FILTERS,
    regex: flag('TEXT is a regular expression, in RE2 syntax'),
    depth: integer('Also follow links this far from the best hits', { value: 'N' }),
    asOf: text('Ask the vault as it was at a commit or on a day', { value: 'REV' }),
    ...blend,
    explain: flag('Show each part of each score'),
    log: flag('Also record the question in wiki/log.md'),
    ...WRITE_FIELDS,
  },
  async run({ workspace }, input) {
    if (input.log) workspace.requireRepository();
    const answer = await (await import('../wiki/query/query.js')).query(workspace, input);
    const logged = input.log
      ? await (await import('../wiki/query/log.js')).logQuery(workspace, input, answer.results)
      : undefined;
    return { ...answer, ...logged };
  },
});

export const related = defineOperation({
  name: 'related',
  summary: 'Find the pages most like this one',
  example: 'related provenance',
  writes: false,
  input: { ref, limit },
  run: async (context, input) =>
    (await import('../wiki/query/related.js')).related(context.workspace, context, input),
});

export const embed = defineOperation({
  name: 'embed',
  whole: true,
  summary: 'Build or refresh the embeddings, for search by meaning',
  example: 'embed',
  writes: false,
  input: { raw, dryRun: flag('Only count what would be embedded') },
  run: async ({ workspace }, input) =>
    (await import('../search/vectors/embed.js')).embed(workspace, await workspace.view(), input),
});

export const evaluate = defineOperation({
  name: 'eval',
  summary: 'Measure search on a suite of questions',
  example: 'eval suite.yaml --save',
  writes: false,
  writesWith: ['save'],
  forPeople: true,
  input: {
    suite: required(
      text('YAML: `cases`, each a `query` with `expected` or `expected_tags`', {
        positional: true,
        value: 'SUITE',
      }),
    ),
    limit,
    raw,
    ...blend,
    baseline: text('The figures to compare with (default: SUITE.baseline.json, if there is one)', {
      value: 'FILE',
    }),
    save: flag("Save this run's figures as the baseline"),
  },
  run: async (context, input) =>
    (await import('../wiki/query/evaluate.js')).evaluate(context.workspace, context, input),
  fails: ({ regressions }) => regressions.length > 0,
});

export const gaps = defineOperation({
  name: 'gaps',
  summary: 'List the questions that found nothing',
  example: 'gaps',
  writes: false,
  input: {
    limit: integer('The most to show (default 100)', { value: 'N', minimum: 1 }),
    offset: integer('How many to skip', { value: 'N' }),
  },
  run: async ({ workspace }, input) =>
    paged(
      await (await import('../wiki/query/gaps.js')).gaps(workspace, await workspace.view()),
      input,
    ),
});
