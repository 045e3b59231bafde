import { inRaw, isPlaceholder } from '../../vault/layout.js';
import { versionOf, type Change, type FileChange } from '../change.js';
import { howToOverride } from '../overrides.js';
import { defineRule } from '../rule.js';

const DEEDS = { modified: 'changed', deleted: 'deleted', renamed: 'renamed' };
const before = { 'raw/notes.md': 'Notes.\n' };

export const sourcesUnchanged = defineRule({
  id: 'HR-001',
  severity: 'error',
  override: 'protected',
  summary: 'Files in `raw/` may be added; never changed, renamed or deleted.',
  why: 'Pages cite sources. A claim can be checked only while its source stays as it was.',
  checkChange({ change, report }) {
    for (const { kind, from } of new Set([...change.files, ...lostInMerge(change)])) {
      if (kind === 'added' || !inRaw(from) || isPlaceholder(from)) continue;
      const advice =
        'Put any correction in a new file, and restore this one with `git checkout HEAD -- PATH`.';
      const message = `This source was ${DEEDS[kind]}. ${advice} ${howToOverride('protected')}`;
      report({ path: from, subject: versionOf(change, from), message });
    }
  },
  examples: {
    valid: [{ name: 'a new source', before, files: { 'raw/retro.md': 'Retro.\n' } }],
    invalid: [
      { name: 'an edited source', before, files: { 'raw/notes.md': 'Other notes.\n' } },
      { name: 'a deleted source', before, files: { 'raw/notes.md': null } },
      {
        name: 'a renamed source',
        before,
        files: { 'raw/notes.md': null, 'raw/old.md': 'Notes.\n' },
      },
    ],
  },
});

/** Two branches added different sources under one name, and the merge kept only one of them. */
function lostInMerge({ all, after, base, parents }: Change): FileChange[] {
  if (parents.length < 2) return [];
  const kept = new Set(after.files.below('raw/').map((path) => after.files.get(path)?.id));
  return all.filter(
    ({ before, from }) => !base?.files.has(from) && !kept.has(before.files.get(from)?.id ?? ''),
  );
}
