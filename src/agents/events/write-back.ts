// `stop`, `pre-compact` and `session-end`: seeing that the work is recorded.
import type { Level } from '../../governance/wiring/names.js';
import { plural } from '../../markdown/words.js';
import { autoCheckpoint, recordedSince } from '../../operations/hooks.js';
import type { Outcome } from '../adapters.js';
import type { Hook } from '../hook.js';

const MUCH: Record<Level, { edits: number; files: number }> = {
  light: { edits: Infinity, files: Infinity },
  balanced: { edits: 8, files: 2 },
  strict: { edits: 4, files: 2 },
};

export async function stop(hook: Hook): Promise<Outcome> {
  const { notes, happening, call } = hook;
  const edits = notes.all('edit');
  const files = new Set(edits.map(({ text }) => text)).size;
  const much = edits.length >= MUCH[call.level].edits && files >= MUCH[call.level].files;
  if (!much || happening.mustStop || notes.has('asked') || notes.has('wrote')) return {};
  const since = { base: notes.all('base')[0]?.text, time: Math.floor(edits[0]?.time ?? 0) };
  const state = await hook.perform(recordedSince, since);
  if (!state || state.recorded || !state.writable || !notes.add('asked', '')) return {};
  return {
    goOn: `This session made ${plural(edits.length, 'edit')} in ${plural(files, 'file')}, and recorded nothing in the team's vault. If there is something that the next agent should know, record it now: a decision (\`vault-tools trace add\`), a lesson (\`lesson\`), or where things stand (\`checkpoint\`). The \`record\` tool does the same. If there is nothing, just stop: this is asked only once.`,
  };
}

export async function saveCheckpoint(hook: Hook): Promise<Outcome> {
  const { notes, actor, call } = hook;
  const root = await hook.root();
  if (root === undefined) return {};
  const [edits = [], commits = []] = (['edit', 'commit'] as const).map((kind) =>
    notes.all(kind).filter(({ name }) => notes.add('saved', '', name)),
  );
  const work = [...edits, ...commits];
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
    if (result?.uncommitted) (await import('../background.js')).catchUpLater(root, actor);
    return {};
  } catch (error) {
    for (const { name } of work) notes.drop('saved', name);
    throw error;
  }
}
