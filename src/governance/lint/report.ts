import { groupBy } from '../../collections.js';
import { composePage } from '../../markdown/compose.js';
import { linkTo, literal } from '../../markdown/escape.js';
import { countErrors, totals, type Found } from '../../rules/finding.js';
import type { Draft } from '../../store/draft.js';
import { addLogEntry } from '../../store/log.js';
import { newProperties } from '../../store/new-page.js';
import type { Proposal } from '../../store/proposal.js';

/** Keeps the report itself under the line limit. */
const MOST_LISTED = 120;

export function reportPath(day: string): string {
  return `memory/notes/lint-report-${day}.md`;
}

/** A later report on the same day replaces the earlier, which stays in git. */
export function proposeReport(findings: readonly Found[], day: string): Proposal {
  const [path, title] = [reportPath(day), `Lint report ${day}`];
  const apply = async (draft: Draft): Promise<void> => {
    const page = { title, type: 'report', status: 'active', tags: ['type/report'] };
    const body = [`# ${title}`, `${totals(findings)}.`, ...sectionsOf(findings)].join('\n\n');
    draft.put(path, composePage(newProperties(draft, page, { summary: totals(findings) }), body));
    await addLogEntry(draft, {
      operation: 'lint',
      title: `Full lint: ${totals(findings)}`,
      details: [`Report: ${linkTo(path)}`],
    });
  };
  return { operation: 'lint', description: `Report ${totals(findings)}`, apply };
}

function sectionsOf(findings: readonly Found[]): string[] {
  const errorsFirst = findings.toSorted((a, b) => countErrors([b]) - countErrors([a]));
  const groups = [...groupBy(errorsFirst, ({ rule }) => rule)];
  const each = Math.max(1, Math.floor(MOST_LISTED / groups.length) - 3);
  return groups.map(([rule, own]) => {
    const lines = own
      .slice(0, each)
      .map(({ path, line, message }) => `- ${literal(`${path}:${line} ${message}`)}`);
    if (own.length > each)
      lines.push(`- … and ${own.length - each} more: \`vault-tools lint --rule ${rule} --json\``);
    return `## ${rule}: ${totals(own)}\n\n${lines.join('\n')}`;
  });
}
