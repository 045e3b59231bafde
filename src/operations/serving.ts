// What a server and its page ask of a vault. These are no commands.
import { changedPaths } from '../vault/difference.js';
import { INDEX } from '../vault/layout.js';
import type { View } from '../vault/view.js';
import { flag, integer, required, text } from './fields.js';
import { defineOperation } from './operation.js';
import { perform, type Session } from './perform.js';
import { ref } from './writing.js';

export const me = defineOperation({
  name: 'me',
  summary: 'Say who the caller is, and what they may do',
  example: '',
  writes: false,
  unrecorded: true,
  input: {},
  async run({ workspace }) {
    const { screen, policy, files } = await workspace.view();
    const { names = [], admin = true, writes = true, restricted = false } = screen?.rights ?? {};
    const types = [...policy.types.keys()].sort();
    return {
      name: await workspace.reader(),
      roles: names,
      admin,
      restricted,
      writes: writes && !workspace.readOnly,
      teamMode: policy.config.access.teamMode,
      types,
      hasIndex: files.has(INDEX),
    };
  },
});

export const page = defineOperation({
  name: 'page',
  summary: 'Give a page with its links resolved, its properties and its backlinks',
  example: '',
  writes: false,
  input: { ref },
  async run(context, input) {
    const { workspace } = context;
    const { pageView } = await import('../wiki/browse/page-view.js');
    return pageView(await workspace.view(), context, input.ref, (notice) =>
      workspace.notify(notice),
    );
  },
});

export const suggest = defineOperation({
  name: 'suggest',
  summary: 'Search while a question is being typed, without recording it as one',
  example: '',
  writes: false,
  input: {
    text: required(text('What has been typed')),
    limit: integer('The most pages to return', { minimum: 1 }),
    raw: flag('Include the sources in raw/'),
  },
  async run({ workspace }, input) {
    const answer = await (await import('../wiki/query/query.js')).query(workspace, input);
    workspace.question = undefined;
    return answer;
  },
});

export const download = defineOperation({
  name: 'download',
  summary: "Give a file's bytes",
  example: '',
  writes: false,
  input: { path: required(text('Its path')) },
  async run({ workspace }, { path }) {
    const { bytesToShow } = await import('../wiki/read.js');
    const bytes = await bytesToShow(await workspace.view(), path);
    // A function, so that nothing takes the bytes for text to look through.
    return { path, bytes: () => bytes };
  },
});

export interface FileEvent {
  path: string;
  /** Null for a file that is gone. */
  hash: string | null;
}

/** Each call of the function returned gives the files that have changed, for this caller, since the last. */
export function changesFor(): (session: Session) => Promise<FileEvent[]> {
  let last: View | undefined;
  const look = defineOperation({
    name: 'changes',
    summary: 'List the files that have changed',
    example: '',
    writes: false,
    unrecorded: true,
    input: {},
    async run({ workspace }) {
      const [before, now] = [last, await workspace.view()];
      last = now;
      const paths = before && before !== now ? changedPaths(before.snapshot, now.snapshot) : [];
      // An abridged listing would tell of every change to a hidden page.
      const shown = paths.filter(
        (path) => !now.screen?.abridged.has(path) && !before?.screen?.abridged.has(path),
      );
      return { results: shown.map((path) => ({ path, hash: now.files.get(path)?.id ?? null })) };
    },
  });
  return async (session) => (await perform(look, {}, session)).result.results;
}
