import { distance } from 'fastest-levenshtein';
import { VaultError } from '../errors.js';
import { fold, slugify } from '../markdown/words.js';

/** For a task, skill or decision. It names the nearest ids, however far off they are. */
export function notFound(kind: string, ref: string, ids: readonly string[]): VaultError {
  const typed = slugify(ref.slice(0, 200));
  const candidates = ids
    .map((id) => ({ id, edits: fold(id).includes(typed) ? 0 : distance(typed, fold(id)) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ id }) => id);
  const advice =
    candidates.length > 0
      ? `The nearest ids are: ${candidates.join(', ')}.`
      : 'The vault has none yet.';
  return new VaultError('not_found', `There is no ${kind} "${ref}". ${advice}`, { candidates });
}
