// Changing a task's status in its page, with the properties that go with it.
import { replace } from '../../markdown/splice.js';
import { anchorKey } from '../../markdown/links.js';
import type { Draft } from '../../store/draft.js';
import { setProperties, setStatus, unsetProperties } from '../../store/pages/properties.js';
import type { Status } from '../../vault/task-words.js';
import { reachable, type Task } from '../../vault/tasks.js';

export async function putInStatus(draft: Draft, path: string, status: Status): Promise<void> {
  const page = await draft.page(path);
  if (page.status !== status) {
    // What showed it done the first time does not show it done again.
    const proof = page.facts.headings.find(
      ({ level, text }) => level > 1 && anchorKey(text) === 'evidence',
    );
    if (proof && page.status === 'done')
      await draft.splice(path, [replace(proof, `${'#'.repeat(proof.level)} Earlier evidence`)]);
    await unsetProperties(draft, path, ['completed']);
    if (page.property('updated')) await setProperties(draft, path, { updated: draft.day });
  }
  await setStatus(draft, path, status);
  if ((status === 'todo' || status === 'backlog') && page.property('run'))
    await unsetProperties(draft, path, ['run']);
  if (status !== 'in_progress') await unsetProperties(draft, path, ['claimed_by', 'claim_expires']);
  else if (!page.text('started')) await setProperties(draft, path, { started: draft.time });
}

/** Those that were closed, and are not done after all once these have open work below them. */
export function doneAmong(parents: readonly Task[]): Task[] {
  const all = parents.flatMap((parent) => [parent, ...reachable(parent, 'parents')]);
  return [...new Set(all)].filter(({ status }) => status === 'done');
}
