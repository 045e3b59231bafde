// Putting knowledge in, and getting it out.
import { flag, required, text, texts, WRITE_FIELDS } from './fields.js';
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
    text: text('Content to keep as a source, in place of a file', { value: 'TEXT', piped: true }),
    name: text('The file name for that content', { value: 'NAME' }),
    base64: flag('That content is Base64, as for a PDF'),
    supersedes: text(
      'The source that this is a newer version of, or `none` (default: one with the same name or title and mostly the same words)',
      { value: 'REF' },
    ),
    encoding,
    ...WRITE_FIELDS,
  },
  run: async (context, input) =>
    (await import('../wiki/ingest/ingest.js')).ingest(context.workspace, context, input),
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
