// The pages that are worth comparing with each other.
import { mapInBatches } from '../../collections.js';
import { AGENT_FILES, isGeneratedReport, isLog } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { parseAhead } from '../../vault/parse-ahead.js';
import type { View } from '../../vault/view.js';

/** These say how things stood at one moment, or what is yet to be done. */
const PASSING = /^(handoff|task|epic)$/;

export async function mapLivingPages<T>(
  view: View,
  map: (page: Page, text: string) => T[],
): Promise<T[]> {
  const paths = view.pagePaths.filter(
    (path) => !isLog(path) && !isGeneratedReport(path) && !AGENT_FILES.includes(path),
  );
  await parseAhead(view, paths);
  const all = await mapInBatches(paths, async (path) => {
    const page = await view.page(path);
    const living =
      !page.structural &&
      !page.retired &&
      page.facts.unreadable === undefined &&
      !PASSING.test(page.type ?? '') &&
      !page.text('superseded_by');
    return living ? map(page, await view.text(path)) : [];
  });
  return all.flat();
}
