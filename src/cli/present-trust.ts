import { oneLine, plural, shorten } from '../markdown/words.js';
import type { Result } from '../operations/all.js';
import { NOTHING_WRITTEN } from '../store/proposal.js';
import { findingsText } from './findings.js';
import { rest } from './present-pages.js';
import { writtenText } from './present-upkeep.js';
import { aligned, styled, table } from './terminal.js';

export function scanText({ findings, errors, warnings, scanned }: Result<'scan'>): string {
  const totals = `${plural(errors, 'error')} and ${plural(warnings, 'warning')} in ${plural(scanned, 'file')}.`;
  const cut = findings.length > 200 ? ' The first 200 are shown, and --json holds all.' : '';
  return `${findingsText(findings.slice(0, 200), 'never')}\n\n${totals}${cut}`.trim();
}

export function skillAuditText(result: Result<'skillAudit'>): string {
  const rows = result.results.map(({ path, commands, hosts, tools, manifest }) => [
    path,
    manifest,
    ...[commands, hosts, tools].map((names) => shorten(names.join(' '), 60)),
  ]);
  return `${rows.length > 0 ? table(['Skill', 'Manifest', 'Commands', 'Hosts', 'Tools'], rows) : ''}\n\n${scanText(result)}`.trim();
}

export function impactText(result: Result<'impact'>): string {
  const rows = result.results.map(({ path, type, relation, via }) => [
    path,
    type ?? '',
    `${relation} → ${via}`,
  ]);
  return rows.length > 0
    ? table(['Page', 'Type', 'By'], rows) + rest(result)
    : `Nothing rests on ${result.path}.`;
}

export function conflictsText(result: Result<'conflicts'>): string {
  if (result.files)
    return writtenText(
      { ...NOTHING_WRITTEN, ...result },
      `Dismissed ${plural(result.total, 'conflict')}`,
      'That was dismissed already.',
    );
  const blocks = result.results.map(({ id, grade, kind, a, b }) =>
    [
      `${styled('bold', id)}  ${grade}, by a ${kind}`,
      ...[a, b].map(
        ({ path, line, text }) => `${styled('dim', `${oneLine(path)}:${line}`)} ${text}`,
      ),
    ].join('\n  '),
  );
  return (blocks.join('\n\n') || 'No conflict was found.') + rest(result);
}

export function consolidateText(result: Result<'consolidate'>): string {
  if (result.files)
    return writtenText(
      { ...NOTHING_WRITTEN, ...result },
      `Carried out ${plural(result.total, 'proposal')}`,
    );
  const joints = { merge: 'into', archive: 'in favour of', link: 'to' };
  const lines = result.results.map(
    ({ id, action, path, target, similarity, reason }) =>
      `${styled('bold', id)}  ${oneLine(`${action} ${path} ${joints[action]} ${target}`)}\n  ${styled('dim', `${reason} (${similarity}).`)}`,
  );
  return lines.length > 0
    ? `${lines.join('\n')}${rest(result)}\n\n\`consolidate --apply ID\` carries one out.`
    : 'There is nothing to propose.';
}

export function factsText({ results, total }: Result<'recall'>): string {
  const blocks = results.map(({ id, text, actor, weight, pinned, expires, flags = [] }) => {
    const marks = [
      actor,
      `weight ${weight}`,
      pinned && 'pinned',
      expires && `until ${expires.slice(0, 10)}`,
      ...flags,
    ].filter(Boolean);
    return `${styled('bold', oneLine(id))}  ${styled('dim', oneLine(marks.join(', ')))}\n  ${text.replaceAll('\n', '\n  ')}`;
  });
  return (
    [
      ...blocks,
      ...(total > results.length ? [`${total - results.length} more; --limit shows them.`] : []),
    ].join('\n\n') || 'No fact matches.'
  );
}

export function sweepText(result: Result<'sweep'>, dryRun: boolean): string {
  const rows = aligned(
    result.results.map(({ action, id, expires }) => [
      action,
      `${oneLine(id)}, expired ${expires?.slice(0, 10) ?? ''}`,
    ]),
  );
  return rows
    ? `${rows}\n${dryRun ? 'Nothing was changed.' : writtenText(result, `Swept ${plural(result.results.length, 'fact')}`)}`
    : 'No fact is due.';
}

export function forgetText(result: Result<'forget'>, dryRun: boolean): string {
  if (dryRun) return `Would forget ${result.path}. Nothing was changed.`;
  const { purge } = result;
  const verdict = purge?.verified
    ? 'History is rewritten, and no object in this clone holds the text.'
    : `History is rewritten, but the text is still in ${[...(purge?.copies ?? []), ...(purge?.objects.map((id) => `object ${id.slice(0, 12)}`) ?? [])].slice(0, 20).join(', ')}.`;
  return [
    writtenText(result, `Forgot ${result.path}`),
    ...(purge ? [verdict, ...purge.steps.map((step) => `- ${step}`)] : []),
  ].join('\n');
}

export function auditText(result: Result<'audit'>): string {
  const { results = [], total = 0, failures, breaks, entries = 0, csv } = result;
  if (breaks)
    return (
      breaks
        .map(({ path, line, message }) => `${path ? `${path}:${line ?? 1} ` : ''}${message}`)
        .join('\n') || `The journal is intact: ${plural(entries, 'entry', 'entries')}.`
    );
  if (csv !== undefined || total === 0) return csv ?? 'Nothing matches.';
  const rows = results.map(({ time, actor, kind, operation, status, correlation, detail }) => [
    time.replace(/\.\d+Z/, 'Z'),
    actor,
    kind,
    operation,
    status,
    correlation ?? '',
    shorten(detail, 80),
  ]);
  const counts = (by: Record<string, number> = {}): string =>
    Object.entries(by)
      .map(([name, count]) => `${count} ${oneLine(name)}`)
      .join(', ');
  const summary = failures?.total
    ? `\n\n${failures.total} of ${total} were refused or failed: ${counts(failures.byCause)}. By actor: ${counts(failures.byActor)}.`
    : '';
  return (
    table(['Time', 'Actor', 'Kind', 'Operation', 'Status', 'Correlation', 'Detail'], rows) +
    rest({ results, total, next: result.next }) +
    summary
  );
}

export function usageText({ results }: Result<'usage'>): string {
  const rows = results.map(({ actor, calls, failures, writes, duplicateShare, latency }) =>
    [
      actor,
      calls,
      failures,
      writes,
      `${Math.round(duplicateShare * 100)}%`,
      latency.median,
      latency.p95,
    ].map(String),
  );
  return rows.length > 0
    ? table(['Actor', 'Calls', 'Failures', 'Writes', 'Duplicates', 'Median ms', '95th ms'], rows)
    : 'The journal has no calls.';
}
