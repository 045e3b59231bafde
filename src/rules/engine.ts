import { mapInBatches } from '../collections.js';
import { MASK } from '../markdown/hazards/secrets.js';
import { FILE_START } from '../markdown/position.js';
import { oneLine, shorten } from '../markdown/words.js';
import type { View } from '../vault/view.js';
import type { Change } from './change.js';
import type { Found } from './finding.js';
import type { CodeOpener, Context, Options } from './rule.js';
import type { ActiveRule } from './configure.js';

const LONGEST_MESSAGE = 600;

export interface Run {
  rules: readonly ActiveRule[];
  day: string;
  code?: CodeOpener;
}

/** What the rules say of these files as they stand. */
export async function checkFiles(
  vault: View,
  paths: readonly string[],
  { rules, day, code }: Run,
): Promise<Found[]> {
  const judged = paths.filter((path) => vault.files.has(path) && !vault.policy.ignores(path));
  const pageRules = rules.some(({ rule }) => 'checkPage' in rule);
  const perFile = await mapInBatches(judged, async (path) => {
    const found: Found[] = [];
    const page = pageRules && vault.isPage(path) ? await vault.page(path) : undefined;
    for (const active of rules) {
      const { rule } = active;
      const seesPage =
        page && rule.checkPage && (page.facts.unreadable === undefined || rule.seesUnreadable);
      if (!seesPage && !rule.checkFile) continue;
      const report = reporter(active, path, found);
      const { options } = active;
      // Most checks finish at once, and a needless await for each adds up over a vault.
      const ofFile = rule.checkFile?.({ vault, options, day, report, path });
      if (ofFile) await ofFile;
      const ofPage = seesPage
        ? rule.checkPage?.({ vault, options, day, report, page, code })
        : undefined;
      if (ofPage) await ofPage;
    }
    return found;
  });
  return perFile.flat();
}

export async function checkVault(vault: View, { rules, day }: Run): Promise<Found[]> {
  const found: Found[] = [];
  for (const active of rules) await active.rule.checkVault?.(contextFor(active, vault, day, found));
  return found;
}

export async function checkChange(change: Change, rules: readonly ActiveRule[]): Promise<Found[]> {
  const found: Found[] = [];
  for (const active of change.founding ? [] : rules) {
    await active.rule.checkChange?.({
      ...contextFor(active, change.after, change.day, found),
      change,
    });
  }
  return found;
}

function contextFor(
  active: ActiveRule,
  vault: View,
  day: string,
  found: Found[],
): Context<Options> {
  return { vault, options: active.options, day, report: reporter(active, '', found) };
}

function reporter(
  { rule, severity }: ActiveRule,
  ownPath: string,
  found: Found[],
): Context<Options>['report'] {
  return ({ message, path = ownPath, at = FILE_START, subject = '', mild, fix }) => {
    found.push({
      rule: rule.id,
      severity: mild ? 'warning' : severity,
      path,
      line: at.line,
      column: at.column,
      message: shorten(oneLine(message), LONGEST_MESSAGE),
      subject,
      // A fix that was made from masked text would write the mask.
      fix:
        Array.isArray(fix) && fix.some(({ text }) => text.includes(MASK.repeat(4)))
          ? undefined
          : fix,
    });
  };
}
