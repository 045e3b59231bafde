// What an agent's hooks ask of a vault. These are no commands.
import { localDay } from '../markdown/dates.js';
import { integer, required, text, texts, WRITE_FIELDS } from './fields.js';
import { defineOperation } from './operation.js';

const { actor } = WRITE_FIELDS;

export const bearingOn = defineOperation({
  name: 'bearing-on',
  summary: 'Find the few passages that clearly bear on a prompt, and record nothing',
  example: '',
  writes: false,
  input: { text: required(text('The prompt')) },
  run: async ({ workspace }, input) => ({
    results: await (await import('../wiki/query/bearing.js')).bearingOn(workspace, input.text),
  }),
});

export const lintEdited = defineOperation({
  name: 'lint-edited',
  unrecorded: true,
  whole: true,
  summary: 'Give the findings in some files, and those that their edits cause elsewhere',
  example: '',
  writes: false,
  input: { paths: required(texts('The files')) },
  run: async ({ workspace }, { paths }) =>
    (await import('../governance/lint/edited.js')).lintEdited(workspace, paths, localDay()),
});

export const lastRecorded = defineOperation({
  name: 'last-recorded',
  unrecorded: true,
  summary: 'Say when an actor last recorded anything, after a commit and a time',
  example: '',
  writes: false,
  input: { base: text('The commit'), time: required(integer('In milliseconds')), actor },
  async run({ workspace }, input) {
    const { lastRecorded: timeIn } = await import('../memory/automatic.js');
    const [own, global = 0] = await Promise.all([
      timeIn(workspace, input),
      workspace.inGlobal((other) => timeIn(other, { ...input, base: undefined })),
    ]);
    return { writable: workspace.managed && !workspace.readOnly, time: Math.max(own, global) };
  },
});

export const autoCheckpoint = defineOperation({
  name: 'auto-checkpoint',
  summary: 'Save a checkpoint, if anything has happened since the last',
  example: '',
  writes: true,
  writesWith: [],
  input: {
    occasion: required(text('When it is saved')),
    files: required(texts('The files that were edited')),
    commits: required(texts('The commits that were made')),
    time: required(integer('When the last of that was done')),
    actor,
  },
  run: async (context, input) =>
    (await import('../memory/automatic.js')).saveCheckpoint(context.workspace, context, input),
});

export const catchUp = defineOperation({
  name: 'catch-up',
  unrecorded: true,
  whole: true,
  summary: 'Commit the automatic checkpoints, and bring the search index up to date',
  example: '',
  writes: true,
  writesWith: [],
  input: { actor },
  async run({ workspace }, input) {
    if (input.actor)
      await (await import('../memory/automatic.js')).commitCheckpoints(workspace, input);
    const { withCorpus } = await import('../search/index/open-corpus.js');
    return withCorpus(await workspace.view(), ['pages'], { keep: true }, () => Promise.resolve({}));
  },
});

export const knownOfCode = defineOperation({
  name: 'known-of-code',
  summary: 'List the pages that link to these source files',
  example: '',
  writes: false,
  unrecorded: true,
  input: { files: required(texts('From the top of their repository')) },
  async run({ workspace }, { files }) {
    const [view, { gistOf, pagesLinking }] = await Promise.all([
      workspace.view(),
      import('../code/knowledge.js'),
    ]);
    const found = await Promise.all(files.map((path) => pagesLinking(view, { path })));
    return {
      results: found.flat().map(({ page, link }) => ({
        path: page.path,
        title: page.title,
        summary: gistOf(page),
        file: link.path,
        symbol: link.symbol,
      })),
    };
  },
});
