// A run gives a task back, and says why in its page.
import { containedLine } from '../../markdown/contained.js';
import { codeBlock, fencesIn } from '../../markdown/fences.js';
import { anchorKey } from '../../markdown/links.js';
import { splitLines } from '../../markdown/position.js';
import { sectionsOf } from '../../markdown/sections.js';
import { replaceLines } from '../../markdown/splice.js';
import { unsetProperties } from '../../store/pages/properties.js';
import { appendToSection } from '../../store/pages/sections.js';
import type { Step, StepContext } from '../../store/steps.js';
import type { Status } from '../../vault/task-words.js';
import { VaultError } from '../../errors.js';
import { findTask, readTasks } from './lookup.js';
import { planTaskMove } from './move.js';

const SECTION = 'Last run';

export interface HandBack {
  id: string;
  run: string;
  status: Status;
  note: string;
  output?: string;
}

/** Only the last run's account is kept, or the page would outgrow its limit. git has the earlier ones. */
export async function planHandBack(
  context: StepContext,
  { id, run, status, note, output }: HandBack,
): Promise<Step> {
  const task = findTask(await readTasks(context.workspace, context.view), id);
  if (task.record.run !== run)
    throw new VaultError('conflict', `${id} is no longer held by run ${run}.`);
  const step = await planTaskMove(context, { id, status });
  const { path } = step;
  const text = [
    containedLine(`Run ${run}: ${note}`),
    ...(output ? ['', codeBlock(output.replace(/^(?=<{7}|>{7}|={7}$)/gm, ' '))] : []),
  ].join('\n');
  const apply: Step['apply'] = async (draft) => {
    await step.apply(draft);
    await unsetProperties(draft, path, ['run']);
    const lines = splitLines(await draft.text(path));
    const old = sectionsOf((await draft.page(path)).facts.headings, lines.length).find(
      ({ heading }) =>
        anchorKey(heading.text) === anchorKey(SECTION) &&
        /^Run /.test(lines[heading.endLine + 1] ?? ''),
    );
    // What somebody wrote below that account stays.
    const start = (old?.heading.endLine ?? 0) + 2;
    const [shown] = fencesIn(lines.slice(start + 1));
    const end = shown?.start === 0 && shown.end !== undefined ? start + 2 + shown.end : start;
    if (old) await draft.splice(path, [replaceLines(start, end + 1, splitLines(text))]);
    else await appendToSection(draft, path, SECTION, text);
  };
  return { ...step, extra: undefined, apply };
}
