import { entryLines, readLogHeading } from '../markdown/log-entries.js';
import { splitLines } from '../markdown/position.js';
import { LOG } from './layout.js';
import type { View } from './view.js';

/** The latest day on which the log records one of these operations. */
export async function lastLogged(
  view: View,
  operations: readonly string[],
): Promise<string | undefined> {
  if (!view.isPage(LOG)) return undefined;
  const entries = entryLines(splitLines(await view.text(LOG))).flatMap(
    ({ text }) => readLogHeading(text) ?? [],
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
