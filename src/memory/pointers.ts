// MEMORY.md: a page of links, for an agent that reads one file when it starts.
import { linkTo } from '../markdown/escape.js';
import { withMarkedBlock } from '../markdown/marked-block.js';
import { shorten } from '../markdown/words.js';
import type { WriteOptions, Written } from '../store/proposal.js';
import { transact } from '../store/transaction.js';
import { compareText } from '../collections.js';
import { idOf, INDEX, POINTERS } from '../vault/layout.js';
import { recordsOf } from '../vault/records.js';
import type { View } from '../vault/view.js';
import type { Workspace } from '../vault/workspace.js';
import { situationIn } from './briefing/gather.js';
import type { Named } from './notes.js';
import { recallSkills } from './skills/recall.js';

const MOST_OF_A_KIND = 5;
const OPENING =
  '# Memory\n\nWhere to look first. `vault-tools briefing` gives the present state, and `vault-tools memory-refresh`\nrewrites the marked block. Text around it is kept.\n';

export function refreshPointers(
  workspace: Workspace,
  options: WriteOptions,
): Promise<{ path: string } & Written> {
  return transact(workspace, options, async ({ work }) => {
    const lines = await pointersIn(workspace, work);
    const path = work.resolver.sameButForCase(POINTERS)[0] ?? POINTERS;
    return {
      result: { path },
      proposal: {
        operation: 'memory-refresh',
        description: `Refresh ${path}`,
        async apply(draft) {
          if (!draft.has(path)) draft.put(path, OPENING);
          await draft.edit(path, (text) => withMarkedBlock(text, 'memory', lines));
        },
      },
    };
  });
}

async function pointersIn(workspace: Workspace, view: View): Promise<string[]> {
  const { handoff, claimed, ready, decisions } = await situationIn(workspace, view, {}, []);
  const live = async (kind: 'identity' | 'lesson'): Promise<(Named & { created: string })[]> =>
    (await recordsOf(view, kind)).filter(({ status }) => status !== 'archived');
  const groups: Record<string, Named[]> = {
    'Who we are': await live('identity'),
    'Last handoff': handoff
      ? [{ path: handoff.path, title: `${handoff.actor ?? ''} ${handoff.time.slice(0, 10)}` }]
      : [],
    'In progress': claimed,
    Next: ready,
    Decisions: decisions,
    Skills: (await recallSkills(workspace, view, { limit: MOST_OF_A_KIND })).results,
    Lessons: (await live('lesson')).sort((a, b) => compareText(b.created, a.created)),
    Knowledge: view.files.has(INDEX) ? [{ path: INDEX, title: 'Every wiki page' }] : [],
  };
  return Object.entries(groups)
    .filter(([, pages]) => pages.length > 0)
    .flatMap(([heading, pages], at) => [
      ...(at > 0 ? [''] : []),
      `## ${heading}`,
      '',
      ...pages
        .slice(0, MOST_OF_A_KIND)
        .map(({ path, title }) => `- ${linkTo(path, shorten(title || idOf(path), 100))}`),
    ]);
}
