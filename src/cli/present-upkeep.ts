import type { HookInstallation } from '../governance/setup/hooks.js';
import { plural } from '../markdown/words.js';
import type { Result } from '../operations/all.js';
import type { Written } from '../store/proposal.js';
import { findingsText } from './findings.js';
import { aligned, styled } from './terminal.js';

export function writtenText(
  { commit, files, findings, diff }: Written,
  done: string,
  unchanged = 'Nothing changed.',
): string {
  if (files.length === 0 && !commit) return unchanged;
  const state = commit ? `commit ${commit.slice(0, 7)}` : 'not committed';
  const outcome =
    diff === undefined
      ? `${done} (${state}).`
      : `Dry run: ${plural(files.length, 'file')} would change.`;
  return [diff, findingsText(findings), outcome].filter(Boolean).join('\n');
}

export function hooksText(hooks: readonly HookInstallation[]): string {
  const meanings = {
    installed: 'installed',
    unchanged: 'already installed',
    joined: 'added to the hook that was there, which still runs',
    replaced: "installed; the template's hook is kept beside it, switched off",
  };
  return aligned(hooks.map(({ name, action }) => [name, meanings[action]]));
}

export function initText(result: Result<'init'>, input: Record<string, unknown>): string {
  const { root, created, commit, files, hooks, baselined, suggestions } = result;
  if (input.dryRun)
    return files.length > 0
      ? `Dry run. In ${root}, init would add:\n${files.join('\n')}`
      : `${root} is a vault already.`;
  const state = commit ? `commit ${commit.slice(0, 7)}` : 'not committed';
  const restored = files.length > 0 ? ` Restored ${files.join(', ')}.` : '';
  const found = suggestions && [
    ...Object.entries(suggestions.fields).map(
      ([standard, name]) => `\`${name}\` for \`${standard}\``,
    ),
    ...(suggestions.types.length > 0
      ? [`the types ${suggestions.types.slice(0, 8).join(', ')}`]
      : []),
    ...(suggestions.statuses.length > 0
      ? [`the statuses ${suggestions.statuses.slice(0, 8).join(', ')}`]
      : []),
    ...(suggestions.tags.length > 0
      ? [`${plural(suggestions.tags.length, 'tag')} of their own`]
      : []),
  ];
  const offer = input.accept
    ? 'That is now accepted, in .vault/config.yaml.'
    : '`vault-tools init --accept` accepts that; the settings are at the end of .vault/config.yaml.';
  return [
    created
      ? `${styled('green', input.adopt ? 'Adopted' : 'Made a vault in')} ${root} (${state}).`
      : `${root} is a vault already.${restored}`,
    baselined > 0 &&
      `The ${plural(baselined, 'finding')} it has today went into .vault/baseline.json; only new ones fail.`,
    found?.length && `The notes use ${found.join('; ')}. ${offer}`,
    hooksText(
      hooks.filter(({ action }) => action !== 'unchanged' && (action !== 'installed' || !created)),
    ),
    created &&
      `Next: ${suggestions ? '' : '`vault-tools ingest FILE`, then '}\`vault-tools query "a question"\`.`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function doctorText({ results }: Result<'doctor'>): string {
  const colours = { ok: 'green', fixed: 'green', warning: 'yellow', error: 'red' } as const;
  const lines = results.map(({ check, status, message, remedy }) => {
    const line = `${styled(colours[status], status.padEnd(7))} ${check.padEnd(9)} ${message}`;
    return remedy ? `${line}\n${' '.repeat(18)}${remedy}` : line;
  });
  return lines.join('\n');
}

export async function statusText(result: Result<'status'>): Promise<string> {
  const { statusLines } = await import('../governance/status.js');
  const table = aligned([
    ...statusLines(result),
    ['Uncommitted', plural(result.health.uncommitted, 'file')],
  ]);
  const { files, findings = [], commit = null, diff } = result;
  return files
    ? `${table}\n\n${writtenText({ files, findings, commit, diff }, 'Refreshed memory/status.md')}`
    : table;
}

export function statsText({ types, statuses, ...counts }: Result<'stats'>): string {
  const rows = (groups: object, label = ''): [string, string][] =>
    Object.entries(groups).flatMap(([name, count]) =>
      typeof count === 'number' ? [[label + name, String(count)]] : [],
    );
  return aligned([...rows(counts), ...rows(types, 'type '), ...rows(statuses, 'status ')]);
}

export function vaultsText(
  vaults: readonly (Result<'vaultsAdd'> & { missing?: boolean })[],
): string {
  return aligned(
    vaults.map(({ name, path, kind, access, global, missing, remotes = [] }) => {
      const marks = [kind, access, global && 'global', missing && 'missing', ...remotes];
      return [name, `${path}  ${styled('dim', marks.filter(Boolean).join(', '))}`];
    }),
  );
}

export function setupText({ results, steps = [], diff }: Result<'setup'>): string {
  if (results.length === 0) return 'The settings are like that already.';
  if (diff !== undefined) return `${diff}Dry run: ${plural(results.length, 'file')} would change.`;
  return [aligned(results.map(({ action, path }) => [action, path])), ...steps]
    .filter(Boolean)
    .join('\n');
}
