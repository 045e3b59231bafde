import { oneLine, plural } from '../markdown/words.js';
import type { Result } from '../operations/all.js';
import { findingsText } from './findings.js';
import { styled } from './terminal.js';

export function ingestText({ results, skipped }: Result<'ingest'>): string {
  const blocks = results.map(({ source, page, affected, duplicate, commit, diff, findings }) => {
    if (duplicate) return `Already ingested as ${source}, with the page ${page}. Nothing to do.`;
    const state =
      diff !== undefined ? 'dry run' : commit ? `commit ${commit.slice(0, 7)}` : 'not committed';
    const work = affected.map(({ path, reason }) => `  ${path}: ${reason}`);
    return [
      diff,
      `${styled('green', diff === undefined ? 'Ingested' : 'Would ingest')} ${source} (${state})`,
      `Draft page: ${page}`,
      work.length > 0
        ? `Pages it may affect:\n${work.join('\n')}`
        : 'No existing page seems to be affected.',
      // A fresh draft always lacks links, and the line below says so once.
      findingsText(findings.filter(({ rule }) => rule !== 'SR-003')),
    ]
      .filter(Boolean)
      .join('\n');
  });
  blocks.push(...skipped.map(({ message }) => `${styled('yellow', 'Skipped')} ${message}`));
  if (results.some(({ duplicate, diff }) => !duplicate && diff === undefined)) {
    blocks.push(
      'Next: rewrite the draft from the source, and link it with the pages that it bears on.',
    );
  }
  return blocks.join('\n\n') || 'Every source in raw/ has a page. Nothing to do.';
}

export function queryText({ results, total, commit, diff }: Result<'query'>): string {
  const blocks = results.map(({ path, line, snippet, citation }, index) => {
    const place = styled('bold', `${index + 1}. ${oneLine(path)}:${line}`);
    return `${place}  ${styled('dim', citation)}\n${snippet.replace(/^(?=.)/gm, '   ')}`;
  });
  if (total === 0) blocks.push('No page has any of these words. Try others, or see wiki/index.md.');
  if (total > results.length)
    blocks.push(
      styled('dim', `${plural(total - results.length, 'more page')} matched; --limit shows more.`),
    );
  if (commit) blocks.push(`Logged in wiki/log.md (commit ${commit.slice(0, 7)}).`);
  return [...blocks, ...(diff ? [diff] : [])].join('\n\n');
}
