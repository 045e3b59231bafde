import { VaultError } from '../../errors.js';
import { literal } from '../../markdown/escape.js';
import { linesOutsideFences } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { fold } from '../../markdown/words.js';
import { changePage } from '../../store/pages/change.js';
import type { Step, StepContext } from '../../store/steps.js';
import { findTask, readTasks } from './lookup.js';
import { summaryOf } from './summary.js';

export interface Criterion {
  text: string;
  checked: boolean;
  line: number;
  column: number;
}

/** Every checkbox in the page. */
export function criteriaIn(text: string): Criterion[] {
  return linesOutsideFences(splitLines(text)).flatMap(({ line, text: own }) => {
    const [, lead, mark, rest] = /^(\s*(?:[-*+]|\d+[.)]) +\[)(.)\] +(\S.*)/.exec(own) ?? [];
    return lead && rest
      ? { text: rest.trim(), checked: mark !== ' ', line, column: lead.length + 1 }
      : [];
  });
}

export async function planCheck(
  context: StepContext,
  request: { id: string; item: string[]; uncheck?: boolean },
): Promise<Step> {
  const task = findTask(await readTasks(context.workspace, context.view), request.id);
  const { path } = task;
  const all = criteriaIn(await context.view.text(path));
  const chosen = request.item.map((item) => criterionNamed(all, item, path).text);
  const apply: Step['apply'] = (draft) =>
    changePage(draft, path, async () => {
      const own = criteriaIn(await draft.text(path)).filter(({ text }) => chosen.includes(text));
      const mark = request.uncheck ? ' ' : 'x';
      await draft.splice(
        path,
        own.map(({ line, column }) => ({
          line,
          column,
          endLine: line,
          endColumn: column + 1,
          text: mark,
        })),
      );
    });
  const verb = request.uncheck ? 'Uncheck' : 'Check';
  return {
    operation: 'task',
    title: `${verb} ${summaryOf(task).title}`,
    path,
    details: chosen.map((text) => `${verb}: ${literal(text)}`),
    apply,
  };
}

function criterionNamed(all: readonly Criterion[], item: string, path: string): Criterion {
  const numbered = /^\d+$/.test(item) ? all[Number(item) - 1] : undefined;
  const exact = numbered ?? all.find(({ text }) => fold(text) === fold(item));
  const [found, other] = exact
    ? [exact]
    : all.filter(({ text }) => fold(text).includes(fold(item)));
  if (found && !other) return found;
  const list = all.map(({ text }, at) => `\n  ${at + 1}. ${text}`).join('');
  throw new VaultError(
    other ? 'ambiguous' : 'not_found',
    `"${item}" names ${other ? 'several checkboxes' : 'no checkbox'} in ${path}.${list && ` Give one of these numbers:${list}`}`,
  );
}
