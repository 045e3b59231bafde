// `stop`, `pre-compact` and `session-end`: seeing that the work is recorded.
import type { Level } from '../../governance/wiring/names.js';
import { plural } from '../../markdown/words.js';
import { autoCheckpoint, lastRecorded } from '../../operations/hooks.js';
import type { Outcome } from '../adapters.js';
import type { Hook } from '../hook.js';
import type { Note } from '../notes.js';

const MUCH: Record<Level, { edits: number; files: number }> = {
  light: { edits: Infinity, files: Infinity },
  balanced: { edits: 8, files: 2 },
  strict: { edits: 4, files: 2 },
};

export async function stop(hook: Hook): Promise<Outcome> {
  const { notes, happening, call } = hook;
  const after = (time: number): Note[] => notes.all('edit').filter((edit) => edit.time > time);
  const filesIn = (some: Note[]): number => new Set(some.map(({ text }) => text)).size;
  const isMuch = (some: Note[]): boolean =>
    some.length >= MUCH[call.level].edits && filesIn(some) >= MUCH[call.level].files;
  const wrote = notes.all('wrote').at(-1)?.time ?? 0;
  const [first] = after(wrote);
  if (!first || !isMuch(after(wrote)) || happening.mustStop || notes.has('asked')) return {};
  const since = {
    base: notes.all('base')[0]?.text,
    time: Math.floor(first.time),
    actor: hook.actor,
  };
  const state = await hook.perform(lastRecorded, since);
  const edits = after(Math.max(wrote, state?.time ?? 0));
  const files = filesIn(edits);
  if (!state?.writable || !isMuch(edits) || !notes.add('asked', '')) return {};
  return {
    goOn: `This session made ${plural(edits.length, 'edit')} in ${plural(files, 'file')}, and has recorded nothing of them in the team's vault. If there is something that the next agent should know, record it now: a decision (\`vault-tools trace add\`), a lesson (\`lesson\`), or where things stand (\`checkpoint\`). The \`record\` tool does the same. If there is nothing, just stop: this is asked only once.`,
  };
}

export async function saveCheckpoint(hook: Hook): Promise<Outcome> {
  const { notes, actor, call } = hook;
  const root = await hook.root();
  if (root === undefined) return {};
  const [edits, commits] = [notes.all('edit'), notes.all('commit')].map((all) =>
    all.filter(({ name }) => !notes.has('saved', name)),
  ) as [Note[], Note[]];
  const work = [...edits, ...commits];
  // Of hooks that fire at once, one saves it all.
  const last = work.at(-1);
  if (last && !notes.add('saving', '', last.name)) return {};
  try {
    const result = await hook.perform(autoCheckpoint, {
      actor,
      occasion:
        call.event === 'pre-compact'
          ? 'before the conversation was compacted'
          : 'when the session ended',
      files: [...new Set(edits.map(({ text }) => text))],
      commits: commits.map(({ text }) => text),
      time: Math.floor(work.reduce((latest, { time }) => Math.max(latest, time), 0)),
    });
    for (const { name } of work) notes.add('saved', '', name);
    if (result?.uncommitted) (await import('../background.js')).catchUpLater(root, actor);
    return {};
  } catch (error) {
    if (last) notes.drop('saving', last.name);
    throw error;
  }
}
