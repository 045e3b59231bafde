import { oneLine, plural } from '../markdown/words.js';
import type { Result } from '../operations/all.js';
import type { Paged } from '../paging.js';
import type { Written } from '../store/proposal.js';
import type { WrittenPage } from '../store/steps.js';
import { findingsText } from './findings.js';
import { writtenText } from './present-upkeep.js';
import { aligned, styled } from './terminal.js';

export function pageText(verb: string): (result: WrittenPage & Written) => string {
  return (result) =>
    writtenText(result, `${verb} ${result.path}`, `${result.path} is like that already.`);
}

export function rest({ results, total, next }: Paged<unknown>): string {
  return next === undefined
    ? ''
    : `\n${styled('dim', `${results.length} of ${total}. --offset ${next} shows the next.`)}`;
}

export function listText(result: Result<'list'>): string {
  const rows = result.results.map(
    ({ path, title, status, updated }) =>
      [
        oneLine(path),
        `${oneLine(title)}  ${styled('dim', [status, updated].filter(Boolean).join(' '))}`,
      ] as const,
  );
  return (aligned(rows) || 'No pages match.') + rest(result);
}

export function linksText({
  outgoing,
  backlinks,
  relations,
  mentions,
  neighbours,
  totals,
}: Result<'links'>): string {
  const place = ({ path, line, context }: (typeof mentions)[number]): string =>
    `${path}:${line}  ${styled('dim', context)}`;
  const lists: [key: string, title: string, lines: string[] | undefined][] = [
    [
      'outgoing',
      'Links',
      outgoing.map(
        ({ line, path, target, status }) =>
          `line ${line}: ${path ?? target}${status === 'resolved' ? '' : ` (${status})`}`,
      ),
    ],
    ['backlinks', 'Backlinks', backlinks.map(place)],
    [
      'relations',
      'Relations',
      relations.map(({ relation, direction, path }) =>
        direction === 'out' ? `${relation}: ${path}` : `${path} has it as ${relation}`,
      ),
    ],
    ['mentions', 'Unlinked mentions', mentions.map(place)],
    ['neighbours', 'Neighbours', neighbours?.map(({ distance, path }) => `${distance}  ${path}`)],
  ];
  const blocks = lists.flatMap(([key, title, lines]) => {
    const total = totals[key] ?? 0;
    const cut =
      lines && lines.length < total ? [`… and ${total - lines.length} more: raise --limit`] : [];
    return lines ? [styled('bold', `${title} (${total})`), ...lines, ...cut].join('\n  ') : [];
  });
  return blocks.join('\n\n');
}

export function historyText(result: Result<'history'>): string {
  const { results, log, diff, path } = result;
  if (diff !== undefined) return diff;
  const versions = results.map(
    ({ version, commit, time, actor, operation, reason, path: then }) => {
      const moved = then === path ? '' : styled('dim', `  (as ${then})`);
      return `${String(version).padStart(3)}  ${commit.slice(0, 7)}  ${time.slice(0, 10)}  ${actor}  ${operation ? `[${operation}] ` : ''}${reason}${moved}`;
    },
  );
  const entries = log.map(
    ({ line, date, operation, title }) => `  wiki/log.md:${line}  ${date} ${operation} | ${title}`,
  );
  return [
    (versions.join('\n') || `${path} has not been committed yet.`) + rest(result),
    ...(entries.length > 0 ? [`In the log:\n${entries.join('\n')}`] : []),
  ].join('\n\n');
}

export function undoText(result: Result<'undo'>): string {
  const archived = result.archived.length > 0 ? `, and archived ${result.archived.join(', ')}` : '';
  return writtenText(
    result,
    `Undid ${result.undone.slice(0, 7)} "${result.subject}"${archived}`,
    'That commit has nothing left to undo.',
  );
}

export function syncText(
  { upstream, pulled, pushed, findings }: Result<'sync'>,
  dryRun: boolean,
): string {
  if (pulled + pushed === 0) return `Up to date with ${upstream}.`;
  const warnings = findings.length > 0 ? `${findingsText(findings)}\n` : '';
  return `${warnings}${dryRun ? 'Would sync' : 'Synced'} with ${upstream}: ${plural(pulled, 'commit')} in, ${pushed} out.`;
}
