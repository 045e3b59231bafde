// The two questions asked of the engine: what is wrong here, and what does this change make wrong?
import { tally } from '../collections.js';
import { INDEX, isIndexPartName } from '../vault/layout.js';
import { parseAhead } from '../vault/parse-ahead.js';
import type { View } from '../vault/view.js';
import { baselineAllowance } from './baseline.js';
import type { Change } from './change.js';
import { checkChange, checkFiles, checkVault } from './engine.js';
import { beyondAllowance, findingKey, homeOf, inReadingOrder, type Found } from './finding.js';
import { reachOf } from './reach.js';
import type { CodeOpener } from './rule.js';
import { activeRules, ruleNamed } from './settings.js';
import type { ActiveRule } from './configure.js';

interface Inspection {
  day: string;
  /** By default, every file. */
  includes?: (path: string) => boolean;
  /** By default, all that are on. */
  rules?: readonly ActiveRule[];
  /** What has not been committed yet, for the rules about changes. */
  change?: Change;
  code?: CodeOpener;
}

/** Every finding in a vault, those in the baseline included. */
export async function inspect(vault: View, inspection: Inspection): Promise<Found[]> {
  const { day, change, includes = () => true, rules = activeRules(vault.policy) } = inspection;
  const paths = vault.files.paths.filter(includes);
  await parseAhead(vault, paths);
  const ofFiles = await checkFiles(vault, paths, { rules, day, code: inspection.code });
  const others = [
    ...(await checkVault(vault, { rules, day })),
    ...(change ? await checkChange(change, rules) : []),
  ];
  const standing = others.filter(
    (finding) => includes(finding.path) && !(change && isOverridden(change, finding)),
  );
  return inReadingOrder([...ofFiles, ...standing]);
}

export interface Verdict {
  findings: Found[];
  /** Findings that an override let through. */
  overridden: Found[];
}

/** Only what the change introduces: nothing that a parent or the baseline already had. */
export async function judge(change: Change): Promise<Verdict> {
  const { after, parents, day } = change;
  const rules = activeRules(after.policy).filter(({ rule }) => !rule.fullLintOnly);
  const [first = after] = parents;
  const reach = await reachOf(
    first,
    after,
    change.all.filter(({ before }) => before === first),
  );
  const present = await checkFiles(after, [...reach], { rules, day });
  const all = [...present, ...(await checkChange(change, rules))];

  const allowances = [await baselineAllowance(after, all)];
  for (const parent of parents)
    allowances.push(await inheritedFrom(parent, change, present, rules));
  const introduced = beyondAllowance(inReadingOrder(all), (finding) =>
    Math.max(...allowances.map((allowance) => allowance(finding))),
  );
  return {
    findings: introduced.filter((finding) => !isOverridden(change, finding)),
    overridden: introduced.filter((finding) => isOverridden(change, finding)),
  };
}

async function inheritedFrom(
  parent: View,
  change: Change,
  present: readonly Found[],
  rules: readonly ActiveRule[],
): Promise<(finding: Found) => number> {
  const origins = new Map(
    change.all.filter(({ before }) => before === parent).map(({ path, from }) => [path, from]),
  );
  const oldPath = ({ path }: Found): string => origins.get(path) ?? path;
  const fired = new Set(present.map(({ rule }) => rule));
  const run = { rules: rules.filter(({ rule }) => fired.has(rule.id)), day: change.day };
  const inIndex = present.some(({ path, rule }) => homeOf(path, rule) === INDEX);
  const indexFiles = inIndex
    ? [...origins.values()].filter((path) => path === INDEX || isIndexPartName(path))
    : [];
  const earlier = await checkFiles(
    parent,
    [...new Set([...present.map(oldPath), ...indexFiles])],
    run,
  );
  const keyAt = (path: string, finding: Found): string =>
    `${homeOf(path, finding.rule)}\0${finding.severity}\0${findingKey(finding)}`;
  const counts = tally(earlier.map((finding) => keyAt(finding.path, finding)));
  return (finding) => counts.get(keyAt(oldPath(finding), finding)) ?? 0;
}

function isOverridden({ overrides }: Change, finding: Found): boolean {
  const override = ruleNamed(finding.rule)?.override;
  return override !== undefined && overrides.includes(override);
}
