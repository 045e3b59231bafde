import { decode } from '../markdown/encoding.js';
import { FENCE_START } from '../markdown/fences.js';
import { entryLines, readLogHeading } from '../markdown/log-entries.js';
import { LOG } from './layout.js';
import type { View } from './view.js';

/** The latest day on which the log records one of these operations. */
export async function lastLogged(
  view: View,
  operations: readonly string[],
): Promise<string | undefined> {
  if (!view.isPage(LOG)) return undefined;
  const bytes = await view.snapshot.read(LOG);
  // Only the lines that matter are decoded, because a log can have a hundred thousand.
  const wanted = new RegExp(
    `^(?:## \\[.{10}\\] (?:${operations.join('|')}) |${FENCE_START}).*`,
    'gim',
  );
  const text = bytes.includes(0) ? decode(bytes).text : bytes.toString('latin1');
  const entries = entryLines(text.match(wanted) ?? []).flatMap(
    (line) => readLogHeading(line.text) ?? [],
  );
  const days = entries
    .filter(({ operation }) => operations.includes(operation.toLowerCase()))
    .map(({ day }) => day);
  return days.sort().at(-1);
}

/** Making or adopting a vault lints all of it. */
export function lastFullLint(view: View): Promise<string | undefined> {
  return lastLogged(view, ['lint', 'init']);
}
