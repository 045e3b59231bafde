import { quotedForShell } from '../shell.js';
import { oneLine } from '../markdown/words.js';
import { checkInput } from '../operations/fields.js';
import { RUN_FIELDS } from '../runner/fields.js';
import type { Ran } from '../runner/progress.js';
import { runTasks } from '../runner/run.js';
import { barOf } from './progress.js';
import type { Start } from './start-service.js';
import { print, printJson, printNotices, styled, table } from './terminal.js';

function ranText({ id, status, results, stages, recovered, summary }: Ran): string {
  const nameOf = (task: Ran['results'][number]): string =>
    stages.length > 1 ? `${task.stage}/${task.id}` : task.id;
  const prompts = results.flatMap((task, at) =>
    task.status === 'planned'
      ? [
          styled('bold', oneLine(`${at + 1}. ${nameOf(task)}`)) +
            (task.command ? `\n$ ${task.command.map(quotedForShell).join(' ')}` : ''),
          task.prompt.trimEnd().replace(/^(?=.)/gm, '  '),
        ]
      : [],
  );
  const rows = results.flatMap((task) =>
    task.status === 'planned'
      ? []
      : [[nameOf(task), task.status, String(task.attempts), String(task.seconds), task.note ?? '']],
  );
  return [
    ...(recovered.length > 0
      ? [
          `${status === 'planned' ? 'To be taken' : 'Taken'} back from a crashed run: ${recovered.join(', ')}.`,
        ]
      : []),
    ...prompts,
    ...(rows.length > 0 ? [table(['Task', 'Outcome', 'Attempts', 'Seconds', 'Note'], rows)] : []),
    ...(stages.length > 1
      ? [
          table(
            ['Stage', 'Outcome', 'Open'],
            stages.map((stage) => [stage.name, stage.status, stage.open.slice(0, 5).join(', ')]),
          ),
        ]
      : []),
    status === 'planned' ? `Dry run: ${summary}` : `Run ${id} ${status}: ${summary}`,
  ].join('\n\n');
}

export async function startRun(input: object, { json, ...place }: Start): Promise<number> {
  const stopping = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopping.abort());
  const ran = await runTasks(checkInput(RUN_FIELDS, input), place, {
    signal: stopping.signal,
    say: (line, done, total) =>
      print(
        process.stderr,
        `${styled('dim', `${barOf(done, total)} ${done}/${total}`)} ${styled('bold', oneLine(line))}`,
      ),
    show: (line, task) =>
      print(
        json ? process.stderr : process.stdout,
        `${task ? styled('dim', `[${oneLine(task)}] `) : ''}${line}\n`,
      ),
  });
  if (json) printJson(ran);
  else {
    print(process.stdout, ranText(ran));
    printNotices(ran.notices);
  }
  return ran.status === 'interrupted'
    ? 130
    : Number(ran.status !== 'completed' && ran.status !== 'planned');
}
