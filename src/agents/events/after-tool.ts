// `post-tool-use`: lints what was just edited, and notes the work for `stop` and the checkpoint.
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { groupBy } from '../../collections.js';
import { toVaultError } from '../../errors.js';
import { commitsJustMade, headAt } from '../../git/nearby.js';
import { isInside } from '../../git/repository.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { lintEdited } from '../../operations/hooks.js';
import { totals } from '../../rules/finding.js';
import { inWikiOrMemory, isMarkdown } from '../../vault/layout.js';
import { realPath } from '../../vault/locate.js';
import type { Outcome, ToolCall } from '../adapters.js';
import { editsIn, shellCommand } from '../edits.js';
import { fenced } from '../../markdown/data-fence.js';
import type { Hook } from '../hook.js';
import { codeNotes } from './code-notes.js';
import { placeOf, type Place } from './guard.js';

const MOST_FINDINGS = 12;

export async function postToolUse(hook: Hook): Promise<Outcome> {
  const { tool } = hook.happening;
  const places = editsIn(tool, hook.cwd).map(({ path, movesTo }) => placeOf(movesTo ?? path));
  const pages = places.filter(
    ({ root, path, file }) =>
      root && (inWikiOrMemory(path) || isMarkdown(path)) && existsSync(file),
  );
  const [findings, known] = await Promise.all([
    findingsIn(hook, pages),
    codeNotes(hook, places),
    tool && noteWork(hook, tool, places),
  ]);
  // The two together could pass the agent's cap, and what is overdue can wait once more.
  if (findings ?? known) return { context: [findings, known].filter(Boolean).join('\n\n') };
  const due = hook.notes.has('unbriefed') || hook.notes.all('waiting').length > 0;
  return { context: due ? (await (await import('./context.js')).overdue(hook)).join('\n\n') : '' };
}

async function findingsIn(hook: Hook, pages: readonly Place[]): Promise<string | undefined> {
  const lead = 'vault-tools checked what was just edited';
  try {
    const findings = [];
    for (const [root, own] of groupBy(pages, (one) => one.root)) {
      const result = await hook.perform(lintEdited, { paths: own.map(({ path }) => path) }, root);
      findings.push(...(result?.findings ?? []));
    }
    // An error is repeated until it is mended. A warning is said once.
    const news = findings
      .filter(
        ({ severity, path, message }) =>
          severity === 'error' || hook.notes.add('told', '', path + message),
      )
      .sort((a, b) => a.severity.localeCompare(b.severity));
    if (news.length === 0) return undefined;
    const lines = news
      .slice(0, MOST_FINDINGS)
      .map(({ path, line, severity, rule, message }) =>
        shorten(oneLine(`${path}:${line} ${severity} ${rule} ${message}`), 400),
      );
    if (news.length > lines.length)
      lines.push(`… ${news.length - lines.length} more: \`vault-tools lint\` shows all.`);
    const refusal =
      news[0]?.severity === 'error' ? ' A commit that brings an error is refused.' : '';
    const fixable = news.some((one) => one.fixable) ? ' `vault-tools lint --fix` mends some.' : '';
    return fenced(
      `${lead}, and found ${totals(news)}.${refusal}${fixable} The list quotes the page.`,
      lines.join('\n'),
    );
  } catch (error) {
    const { message } = toVaultError(error);
    return hook.notes.add('told', '', message)
      ? fenced(`${lead}, and could not finish.`, shorten(message, 600))
      : undefined;
  }
}

async function noteWork(hook: Hook, tool: ToolCall, places: readonly Place[]): Promise<void> {
  const { notes } = hook;
  const command = shellCommand(tool) ?? '';
  const root = places.length > 0 || command.includes('commit') ? await hook.root() : undefined;
  if (root === undefined) return;
  const project = realPath(hook.project);
  for (const { file, root: vault, path } of places) {
    // Scratch files elsewhere are no work on the project.
    if (!isInside(project, file) && vault === undefined) continue;
    const name = isInside(project, file) ? relative(project, file).replaceAll('\\', '/') : path;
    const key = `${tool.id ?? JSON.stringify(tool.input)} ${file}`;
    notes.add('edit', name, key);
    if (vault !== undefined && inWikiOrMemory(path)) notes.add('wrote', '', key);
  }
  if (places.length > 0 && !hook.call.server && !notes.has('base'))
    notes.add('base', (await headAt(root)) ?? '', '');
  for (const { id, subject } of await commitsBy(command, tool.output ?? '', hook.cwd))
    notes.add('commit', `${id.slice(0, 12)} ${shorten(oneLine(subject), 120)}`, id);
}

const COMMIT = /\bgit(?:\s+-C\s+("[^"]*"|'[^']*'|\S+)|\s+-c\s+\S+|\s+--[\w-]+)*\s+commit\b/g;

async function commitsBy(
  command: string,
  output: string,
  cwd: string,
): ReturnType<typeof commitsJustMade> {
  const calls = [...command.matchAll(COMMIT)];
  const [first] = calls;
  if (!first) return [];
  const moved = /\bcd\s+["']?([^"'\n;&|]+?)["']?\s*(?:&&|;|\n)/.exec(command.slice(0, first.index));
  const recent = await commitsJustMade(
    resolve(cwd, moved?.[1] ?? '.', first[1]?.replace(/["']/g, '') ?? '.'),
  );
  const named = recent.filter(({ id }) => output.includes(` ${id.slice(0, 7)}`));
  const failed =
    /nothing (added )?to commit|no changes added|commit is refused|(fatal|error): /.test(output);
  // A quiet commit prints no id.
  return (named.length > 0 || failed ? named : recent.slice(0, calls.length)).reverse();
}
