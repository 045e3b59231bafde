import { linesOutsideFences } from '../../markdown/fences.js';
import { splitLines } from '../../markdown/position.js';
import { inWikiOrMemory, isMarkdown } from '../../vault/layout.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { isCombined } from '../change.js';
import { isCode } from '../code-files.js';
import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

const CONFLICT = `${'<'.repeat(7)} HEAD\nOurs.\n${'='.repeat(7)}\nTheirs.\n${'>'.repeat(7)} side`;
const MESSAGE =
  'A merge conflict is still marked here. Keep the right text from both sides, and remove the marker lines.';

export const conflictMarker = defineRule({
  id: 'conflict-marker',
  severity: 'error',
  summary: 'No file holds the markers of an unresolved merge.',
  why: 'The page would say two things at once. Markers in a code fence are taken as an example, unless a merge has just put them there.',
  async checkFile({ path, vault, report }) {
    const [line] = (await markersIn(vault, path)).bare;
    if (line !== undefined) report({ at: { line, column: 1 }, message: MESSAGE });
  },
  async checkChange({ change, vault, report }) {
    for (const { path } of change.parents.length > 1 ? change.files : []) {
      const { bare, fenced } = await markersIn(vault, path);
      if (bare.length > 0 || fenced[0] === undefined || (await isCombined(change, path))) continue;
      report({ path, at: { line: fenced[0], column: 1 }, subject: 'fenced', message: MESSAGE });
    }
  },
  examples: {
    valid: [
      { name: 'an example in a fence', files: withPage({}, `\`\`\`\n${CONFLICT}\n\`\`\``) },
      { name: 'an underlined heading', files: withPage({}, 'Heading\n=======') },
    ],
    invalid: [{ name: 'an unresolved merge', files: withPage({}, CONFLICT) }],
  },
});

async function markersIn(vault: View, path: string): Promise<{ bare: number[]; fenced: number[] }> {
  const watched =
    vault.isPage(path) ||
    inWikiOrMemory(path) ||
    isCode(path) ||
    /^(\.vault|templates)\//.test(path);
  const lines =
    watched && isRegular(vault.files.get(path)) ? (await vault.fileFacts(path)).conflictLines : [];
  if (lines.length === 0 || !isMarkdown(path)) return { bare: lines, fenced: [] };
  const outside = new Set(
    linesOutsideFences(splitLines(await vault.text(path))).map(({ line }) => line),
  );
  return {
    bare: lines.filter((line) => outside.has(line)),
    fenced: lines.filter((line) => !outside.has(line)),
  };
}
