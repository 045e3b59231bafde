import { oneLine } from '../markdown/words.js';
import type { Result } from '../operations/all.js';
import { rest } from './present-pages.js';
import { styled, table } from './terminal.js';

const indented = (text: string): string => text.trimEnd().replace(/^/gm, '  ');

export function codeHitsText({ results }: Result<'codeSearch'>): string {
  const blocks = results.map(
    ({ target, kind, line, endLine, snippet }) =>
      `${styled('bold', oneLine(target))}  ${styled('dim', `${kind}, lines ${line}-${endLine}`)}\n${indented(snippet)}`,
  );
  return blocks.join('\n\n') || 'No code matches.';
}

export function outlineText(result: Result<'codeOutline'>): string {
  const rows = result.results.map(({ symbol, kind, line, endLine }) => [
    `${line}-${endLine}`,
    kind,
    symbol,
  ]);
  return rows.length > 0
    ? table(['Lines', 'Kind', 'Symbol'], rows) + rest(result)
    : `No symbols were found in ${result.path}.`;
}

/** A page once, and below it each of its links that says more than was asked. */
function pageLines(known: Result<'codeContext'>['notes'], asked: string): string[] {
  return known.flatMap(({ path, title, summary, target, stale }, at) => {
    const isFirst = known[at - 1]?.path !== path;
    const page = oneLine(`${title} (${path})${summary ? `: ${summary}` : ''}`);
    const link = `  ${oneLine(target)}${stale ? styled('yellow', ' has changed since.') : ''}`;
    const isOnly = isFirst && known[at + 1]?.path !== path;
    return [...(isFirst ? [page] : []), ...(isOnly && !stale && target === asked ? [] : [link])];
  });
}

export function codeContextText({
  definition,
  examples,
  notes,
  tasks,
  decisions,
  skills,
}: Result<'codeContext'>): string {
  const groups = Object.entries({
    Notes: notes,
    'Open tasks': tasks,
    Decisions: decisions,
    Skills: skills,
  }).filter(([, pages]) => pages.length > 0);
  const lists = groups.map(([name, pages]) =>
    [styled('bold', name), ...pageLines(pages, definition.target)].join('\n  '),
  );
  return [
    `${styled('bold', oneLine(definition.target))}  ${styled('dim', `lines ${definition.line}-${definition.endLine}`)}\n${indented(definition.content)}`,
    ...(lists.length > 0 ? lists : ['No page links to it. `vault-tools code link` adds a link.']),
    ...examples.map(
      ({ path, line, content }) =>
        `${styled('bold', `Example in ${oneLine(path)}:${line}`)}\n${indented(content)}`,
    ),
  ].join('\n\n');
}

export function runsText({ results }: Result<'runs'>): string {
  const rows = results.map(({ id, status, started, tasks, total }) => [
    id,
    status,
    started,
    `${tasks.filter((task) => task.status === 'done').length} of ${total}`,
  ]);
  return rows.length > 0
    ? table(['Run', 'Status', 'Started', 'Done'], rows)
    : 'There has been no run in this clone.';
}
