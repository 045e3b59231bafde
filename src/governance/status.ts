import { tally } from '../collections.js';
import { composePage } from '../markdown/compose.js';
import { literal } from '../markdown/escape.js';
import { withMarkedBlock } from '../markdown/marked-block.js';
import { replace } from '../markdown/splice.js';
import { countErrors } from '../rules/finding.js';
import type { Draft } from '../store/draft.js';
import { newProperties } from '../store/new-page.js';
import type { Proposal } from '../store/proposal.js';
import { lastFullLint, lastLogged } from '../vault/activity.js';
import { inMemory, inWiki, isGeneratedReport, isSource, STATUS } from '../vault/layout.js';
import type { View } from '../vault/view.js';
import { lintView, uncommitted, type Ancestry } from './lint/work-tree.js';

export interface Counts {
  sources: number;
  /** Without the index, logs and generated reports. */
  pages: number;
  wiki: number;
  memory: number;
  words: number;
  links: number;
  types: Record<string, number>;
  statuses: Record<string, number>;
}

export interface Health {
  errors: number;
  warnings: number;
  baselined: number;
  stale: number;
  orphans: number;
  brokenLinks: number;
  uncommitted: number;
  lastLint: string | null;
  lastIngest: string | null;
}

export interface Status {
  counts: Counts;
  health: Health;
}

export async function countsOf(view: View): Promise<Counts> {
  const pages = (await view.pages()).filter(
    ({ structural, path }) => !structural && !isGeneratedReport(path),
  );
  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
  return {
    sources: view.files.paths.filter(isSource).length,
    pages: pages.length,
    wiki: pages.filter(({ path }) => inWiki(path)).length,
    memory: pages.filter(({ path }) => inMemory(path)).length,
    words: sum(pages.map(({ facts }) => facts.words)),
    links: sum(pages.map(({ facts }) => facts.links.length)),
    types: Object.fromEntries(tally(pages.flatMap(({ type }) => type ?? []))),
    statuses: Object.fromEntries(tally(pages.flatMap(({ status }) => status ?? []))),
  };
}

export async function statusOf(
  view: View,
  ancestry: Ancestry | undefined,
  day: string,
): Promise<Status> {
  const { findings, baselined } = await lintView(view, ancestry, { day });
  const byRule = tally(findings.map(({ rule }) => rule));
  const errors = countErrors(findings);
  const health = {
    errors,
    warnings: findings.length - errors,
    baselined,
    stale: byRule.get('SR-008') ?? 0,
    orphans: byRule.get('orphan') ?? 0,
    brokenLinks: byRule.get('broken-link') ?? 0,
    uncommitted: ancestry ? (await uncommitted(view, ancestry, day)).files.length : 0,
    lastLint: (await lastFullLint(view)) ?? null,
    lastIngest: (await lastLogged(view, ['ingest'])) ?? null,
  };
  return { counts: await countsOf(view), health };
}

export function statusLines({ counts, health }: Status): [label: string, value: string][] {
  const listed = (groups: Record<string, number>): string =>
    Object.entries(groups)
      .slice(0, 12)
      .map(([name, count]) => `${count} ${name}`)
      .join(', ') || 'none';
  const elsewhere = counts.pages - counts.wiki - counts.memory;
  return [
    ['Sources', `${counts.sources}`],
    [
      'Pages',
      `${counts.pages} (${counts.wiki} in wiki/, ${counts.memory} in memory/${elsewhere > 0 ? `, ${elsewhere} elsewhere` : ''})`,
    ],
    ['Types', listed(counts.types)],
    ['Statuses', listed(counts.statuses)],
    ['Errors', `${health.errors}`],
    [
      'Warnings',
      `${health.warnings} (${health.stale} stale, ${health.orphans} orphaned, ${health.brokenLinks} broken links)`,
    ],
    ['Last full lint', health.lastLint ?? 'none on record'],
    ['Last ingest', health.lastIngest ?? 'none on record'],
  ];
}

export function ensureStatusPage(draft: Draft): void {
  if (draft.has(STATUS)) return;
  const properties = newProperties(draft, {
    title: 'Vault Status',
    type: 'report',
    status: 'active',
    tags: ['type/report'],
  });
  const body = `# Vault Status\n\n\`vault-tools status --refresh\` rewrites the marked block. Text around it is kept.`;
  draft.put(STATUS, withMarkedBlock(composePage(properties, body), 'status', []));
}

export function proposeStatusPage(status: Status): Proposal {
  const apply = async (draft: Draft): Promise<void> => {
    ensureStatusPage(draft);
    const lines = statusLines(status).map(([label, value]) => `- ${label}: ${literal(value)}`);
    const updated = (await draft.page(STATUS)).property('updated')?.scalars[0];
    if (updated && !updated.approximate) await draft.splice(STATUS, [replace(updated, draft.day)]);
    await draft.edit(STATUS, (text) =>
      withMarkedBlock(text, 'status', [`As of ${draft.day}:`, '', ...lines]),
    );
  };
  return { operation: 'status', description: `Refresh ${STATUS}`, apply };
}
