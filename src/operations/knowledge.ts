// Putting knowledge in, and getting it out.
import { choice, flag, integer, required, text, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';

const encoding = text('The encoding of a text source, where the guess is wrong', { value: 'NAME' });

export const ingest = defineOperation({
  name: 'ingest',
  summary: 'Keep sources in raw/ and draft a page for each',
  example: 'ingest ~/Downloads/postmortem.pdf',
  writes: true,
  input: {
    files: texts('Markdown, text, HTML, PDF or DOCX. With none, all in raw/ that has no page', {
      positional: true,
      value: 'FILE',
    }),
    encoding,
    ...WRITE_FIELDS,
  },
  run: async ({ workspace, cwd }, input) =>
    (await import('../wiki/ingest/ingest.js')).ingest(workspace, cwd, input),
});

export const query = defineOperation({
  name: 'query',
  summary: 'Find the passages that answer a question',
  example: 'query "why did we leave Redis?"',
  writes: false,
  input: {
    text: required(text('The question, in plain words', { positional: 'words', value: 'TEXT' })),
    limit: integer('The most pages to return (default 10)', { value: 'N', minimum: 1 }),
    mode: choice('How to rank', ['keyword'], { value: 'MODE' }),
    log: flag('Also record the question in wiki/log.md'),
    ...WRITE_FIELDS,
  },
  async run({ workspace }, input) {
    if (input.log) workspace.requireRepository();
    const answer = await (await import('../wiki/query.js')).query(workspace, input);
    const logged = input.log
      ? await (await import('../wiki/query-log.js')).logQuery(workspace, input, answer.results)
      : undefined;
    return { ...answer, ...logged };
  },
});

export const read = defineOperation({
  name: 'read',
  summary: 'Print a page, or the text of a source',
  example: 'read append-only-log --section Why',
  writes: false,
  input: {
    ref: required(text('A path, id, title or wikilink', { positional: true, value: 'REF' })),
    section: text('Only this section: Heading, or Heading#Subheading', { value: 'H' }),
    lines: text('Only these lines', { value: 'A-B' }),
    outline: flag('Only the headings, with their lines'),
    encoding,
  },
  async run(context, input) {
    const { workspace } = context;
    return (await import('../wiki/read.js')).read(
      await workspace.view(),
      context,
      input,
      (notice) => workspace.notify(notice),
    );
  },
});
