// Each branch of each clone counts uses in a log of its own. So no merge, by whatever tool, can
// conflict over them or lose one.
import { mapInBatches, tally } from '../../collections.js';
import { jsonLines } from '../../markdown/json-lines.js';
import { appendToLog } from '../../store/log.js';
import { ownLogPath } from '../../store/own-log.js';
import type { WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { fromText } from '../../vault/derived.js';
import { idOf } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { ownLogsOf } from '../../vault/receipts.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { findSkill, skillPages } from './skill.js';

const KIND = 'skill-uses';

const USES = fromText<[string, number][]>(
  { name: KIND, fanOut: 1 },
  (text) => [
    ...tally(
      jsonLines<{ skill: unknown }>(text).flatMap(({ skill }) =>
        typeof skill === 'string' ? skill : [],
      ),
    ),
  ],
  () => [],
);

/** A skill that was renamed has its earlier names as aliases. */
export async function usesIn(view: View): Promise<(skill: Page) => number> {
  const logs = ownLogsOf(view, KIND);
  const uses = new Map<string, number>();
  for (const [name, count] of (await mapInBatches(logs, (path) => view.derive(path, USES))).flat())
    uses.set(name, (uses.get(name) ?? 0) + count);
  return (skill) =>
    [...new Set([idOf(skill.path), ...skill.list('aliases')])].reduce(
      (sum, name) => sum + (uses.get(name) ?? 0),
      0,
    );
}

export function recordUse(
  workspace: Workspace,
  request: WriteOptions & { id: string },
): Promise<{ id: string; path: string; uses: number } & Written> {
  return transact(workspace, request, async ({ work, actor, day }) => {
    const skill = findSkill(await skillPages(work), request.id);
    const { path } = skill;
    const id = idOf(path);
    const line = JSON.stringify({ time: new Date().toISOString(), skill: id, actor });
    const log = ownLogPath(workspace, KIND, day);
    return {
      result: { id, path, uses: (await usesIn(work))(skill) + 1 },
      proposal: {
        operation: 'skill',
        description: `Used ${id}`,
        apply: (draft) => appendToLog(draft, log, [line]),
      },
    };
  });
}
