// Changing a task's status in its page, with the properties that go with it.
import { setProperties, setStatus, unsetProperties } from '../../store/pages/change.js';
import type { Draft } from '../../store/draft.js';
import type { Status } from '../../vault/task-words.js';
import { isFinished, reachable, type Task } from '../../vault/tasks.js';
import { timeText } from '../times.js';

export const CLAIM_KEYS = ['claimed_by', 'claim_expires'];

/** `time` is given, so that every version of the vault gets the same. */
export async function putInStatus(
  draft: Draft,
  path: string,
  status: Status,
  time = timeText(),
): Promise<void> {
  const page = await draft.page(path);
  const changes = page.status !== status;
  await setStatus(draft, path, status);
  if (changes && page.property('updated')) await setProperties(draft, path, { updated: draft.day });
  if (status !== 'in_progress') await unsetProperties(draft, path, CLAIM_KEYS);
  else if (!page.text('started')) await setProperties(draft, path, { started: time });
  if (!isFinished({ status })) await unsetProperties(draft, path, ['completed']);
  else if (changes || !page.text('completed'))
    await setProperties(draft, path, { completed: time });
}

/** Those that were closed, and are not done after all once these have open work below them. */
export function doneAmong(parents: readonly Task[]): Task[] {
  const all = parents.flatMap((parent) => [parent, ...reachable(parent, 'parents')]);
  return [...new Set(all)].filter(({ status }) => status === 'done');
}
