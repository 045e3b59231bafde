import { VaultError } from '../../errors.js';
import { oneLine, plural, shorten } from '../../markdown/words.js';
import { paged, type Paged, type Paging } from '../../paging.js';
import { GRADES, type Grade } from '../../search/likeness/clashes.js';
import { conflictsIn, DISMISSALS, type Conflict } from '../../search/likeness/conflicts.js';
import { appendToLog } from '../../store/log.js';
import { ownLogPath } from '../../store/own-log.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { resolveReference, type Origin } from '../../vault/reference.js';
import type { Workspace } from '../../vault/workspace.js';

export interface ConflictsRequest extends Paging, WriteOptions {
  ref?: string;
  grade?: Grade;
  dismissed?: boolean;
  dismiss?: string[];
}

export async function conflicts(
  workspace: Workspace,
  origin: Origin,
  request: ConflictsRequest,
): Promise<Paged<Conflict> & Partial<Written>> {
  if (request.dismiss && !oneLine(request.reason ?? ''))
    throw new VaultError(
      'invalid_input',
      'Say why the two statements can stand together, with --reason.',
    );
  const view = await workspace.view();
  const path =
    request.ref === undefined
      ? undefined
      : (await resolveReference(view, origin, request.ref)).path;
  const all = await conflictsIn(view);
  if (request.dismiss) return dismiss(workspace, all, request.dismiss, request);
  const least = GRADES.indexOf(request.grade ?? 'low');
  const shown = all.filter(
    ({ grade, a, b, dismissed = false }) =>
      GRADES.indexOf(grade) >= least &&
      dismissed === (request.dismissed ?? false) &&
      [undefined, a.path, b.path].includes(path),
  );
  return paged(shown, { ...request, limit: request.limit ?? 50 });
}

function dismiss(
  workspace: Workspace,
  all: readonly Conflict[],
  ids: readonly string[],
  request: WriteOptions,
): Promise<Paged<Conflict> & Written> {
  const chosen = [...new Set(ids)].map((id) => {
    const found = all.find((one) => one.id === id.toLowerCase());
    if (found) return found;
    throw new VaultError(
      'not_found',
      `There is no conflict "${id}". If one of its statements has changed, \`conflicts\` gives its new id.`,
    );
  });
  const open = chosen.filter(({ dismissed }) => !dismissed);
  return transact(workspace, request, ({ actor, day }) => {
    const [time, reason] = [new Date().toISOString(), shorten(oneLine(request.reason ?? ''), 1000)];
    const lines = open.map(({ id, a, b }) =>
      JSON.stringify({ time, id, paths: [a.path, b.path], actor, reason }),
    );
    const proposal: Proposal = {
      operation: 'dismiss',
      description: plural(open.length, 'conflict'),
      apply: (draft) => appendToLog(draft, ownLogPath(workspace, DISMISSALS, day), lines),
    };
    const results = chosen.map((one): Conflict => ({ ...one, dismissed: true }));
    return {
      result: { results, total: results.length },
      proposal: open.length > 0 ? proposal : undefined,
    };
  });
}
