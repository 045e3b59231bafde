// Findings accepted when a vault was adopted, so that only new ones fail.
import { groupBy, tally } from '../collections.js';
import { INDEX, isIndexPartName } from '../vault/layout.js';
import type { BaselineEntry } from '../vault/policy.js';
import type { View } from '../vault/view.js';
import { beyondAllowance, findingKey, homeOf, type Found } from './finding.js';

export async function withoutBaseline(vault: View, findings: readonly Found[]): Promise<Found[]> {
  return beyondAllowance(findings, await baselineAllowance(vault, findings));
}

export async function baselineAllowance(
  vault: View,
  findings: readonly Found[],
): Promise<(finding: Found) => number> {
  const entries = new Map(vault.policy.baseline.map((entry) => [entry.path, entry]));
  const strays = vault.policy.baseline.filter(({ path }) => !vault.files.has(path));
  for (const path of strays.length > 0 ? new Set(findings.map((finding) => finding.path)) : []) {
    if (entries.has(path)) continue;
    const { blob, title } = await identify(vault, path);
    const index = strays.findIndex(
      (stray) => (blob && stray.blob === blob) || (title && stray.title === title),
    );
    for (const entry of index < 0 ? [] : strays.splice(index, 1)) entries.set(path, entry);
  }
  const ofIndex = [...entries].filter(([path]) => path === INDEX || isIndexPartName(path));
  return (finding) => {
    const countIn = (entry?: BaselineEntry): number => entry?.findings[findingKey(finding)] ?? 0;
    if (homeOf(finding.path, finding.rule) !== INDEX) return countIn(entries.get(finding.path));
    return ofIndex.reduce(
      (sum, [path, entry]) => sum + (homeOf(path, finding.rule) === INDEX ? countIn(entry) : 0),
      0,
    );
  };
}

/** One file to a line, so that the baseline's diffs are easy to review. */
export async function baselineText(vault: View, findings: readonly Found[]): Promise<string> {
  const lines: string[] = [];
  for (const [path, own] of groupBy(findings, (finding) => finding.path)) {
    const counts = Object.fromEntries(tally(own.map(findingKey)));
    const entry: BaselineEntry = { path, ...(await identify(vault, path)), findings: counts };
    lines.push(`    ${JSON.stringify(entry)}`);
  }
  return `{\n  "files": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

async function identify(vault: View, path: string): Promise<Pick<BaselineEntry, 'blob' | 'title'>> {
  const title = vault.isPage(path) ? (await vault.page(path)).title : undefined;
  return { blob: vault.files.get(path)?.id.slice(0, 12), title };
}
