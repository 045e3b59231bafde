// One open vault for all of a server's callers.
import type { Held } from '../vault/watch.js';
import type { Workspace } from '../vault/workspace.js';
import { defineOperation } from './operation.js';
import { perform, type Session } from './perform.js';

const prepare = defineOperation({
  name: 'prepare',
  summary: 'Read the vault, and bring its search index up to date',
  example: '',
  writes: false,
  whole: true,
  internal: true,
  input: {},
  async run({ workspace }) {
    const view = await workspace.view();
    await (
      await import('../search/index/open-corpus.js')
    ).withCorpus(view, ['pages'], { keep: true }, () => Promise.resolve());
    return { view: () => view };
  },
});

const PAGES_PER_REHEARSAL = 100;
const MOST_REHEARSALS = 100;

/** The first questions to a large vault take several times as long as later ones, so no caller should ask them. */
async function rehearse(workspace: Workspace): Promise<void> {
  const [view, { query }] = await Promise.all([workspace.view(), import('../wiki/query/query.js')]);
  const step = Math.max(PAGES_PER_REHEARSAL, Math.ceil(view.pagePaths.length / MOST_REHEARSALS));
  for (const path of view.pagePaths.filter((_, at) => at % step === step - 1)) {
    const words = (await view.text(path)).slice(-1000).match(/\p{L}{4,}/gu) ?? [];
    if (words.length > 0)
      await query(workspace, { text: words.slice(0, 3).join(' '), mode: 'keyword' });
  }
}

/**
 * For many callers at once. While a write goes on, they read the vault as it was before. The writer
 * is answered only when the next state is ready to be read, so no reader waits for git or the index.
 */
export async function sharedSession(root: string): Promise<Session> {
  const pinned = new Map<string, Held>();
  const pin = async (): Promise<Workspace> => {
    const { result, workspace } = await perform(prepare, {}, { ...session, pinned: undefined });
    pinned.set(root, { repository: workspace.repository, view: result.view() });
    return workspace;
  };
  const aroundWrite = async <T>(write: () => Promise<T>): Promise<T> => {
    // A broken config stops the pin, and a sync may be what mends it.
    await pin().catch(() => undefined);
    try {
      return await write();
    } finally {
      await pin().catch(() => undefined);
      pinned.clear();
    }
  };
  const session: Session = {
    folder: root,
    cwd: root,
    confined: true,
    reach: [],
    caches: new Map(),
    watches: new Map(),
    pinned,
    aroundWrite,
  };
  // The watch starts with the second call.
  await pin();
  await rehearse(await pin()).catch(() => undefined);
  pinned.clear();
  return session;
}
