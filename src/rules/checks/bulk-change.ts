import { splitLines } from '../../markdown/position.js';
import { countWords, plural } from '../../markdown/words.js';
import type { Page } from '../../vault/page.js';
import { versionOf, type Change, type FileChange } from '../change.js';
import { defineRule } from '../rule.js';
import { OTHER, samplePage, withPage } from '../sample.js';

const LONG = Array.from({ length: 30 }, (_, at) => `This is line ${at}.`).join('\n');
const five = (status: string): Record<string, string> =>
  Object.fromEntries([1, 2, 3, 4, 5].map((at) => [`wiki/${at}.md`, samplePage({ status })]));

export const bulkChange = defineRule({
  id: 'bulk-change',
  severity: 'warning',
  options: { percent: 50, words: 40, statuses: 5 },
  summary: 'A commit does not remove much of a page, or change many statuses at once.',
  why: 'That is how a misled agent loses knowledge without deleting a file. Text that moves to another page is not removed.',
  async checkChange({ change, vault, options, report }) {
    const restated: Page[] = [];
    for (const file of change.files) {
      const { before, from, path } = file;
      if (!before.isPage(from) || !vault.isPage(path) || file.kind === 'added') continue;
      const [old, now] = [await before.page(from), await vault.page(path)];
      if (old.structural || now.facts.unreadable !== undefined) continue;
      if (
        old.status !== undefined &&
        old.status !== now.status &&
        !/^(task|epic|fact)$/.test(now.type ?? '')
      )
        restated.push(now);
      const isMuch = (words: number): boolean =>
        words >= options.words && words * 100 >= old.facts.words * options.percent;
      const fewer = old.facts.words - now.facts.words;
      if (!isMuch(fewer) || !isMuch(fewer - (await wordsMoved(change, file)))) continue;
      const message = `This removes ${Math.round((fewer / old.facts.words) * 100)}% of the page, ${plural(fewer, 'word')}. Check that nothing is lost by mistake.`;
      report({ path, subject: versionOf(change, path), message });
    }
    const [first] = restated;
    if (!first || restated.length < options.statuses) return;
    const message = `This changes the status of ${restated.length} pages at once. Check that each was meant.`;
    report({ path: first.path, at: first.positionOf('status'), subject: 'statuses', message });
  },
  examples: {
    valid: [
      {
        name: 'text that moves',
        before: withPage({}, LONG),
        files: { ...withPage(), [OTHER]: samplePage({}, LONG) },
      },
    ],
    invalid: [
      { name: 'most of a page removed', before: withPage({}, LONG), files: withPage() },
      { name: 'five pages archived', before: five('active'), files: five('archived') },
    ],
  },
});

async function wordsMoved(
  { files, after }: Change,
  { before, from, path }: FileChange,
): Promise<number> {
  const elsewhere = new Set<string>();
  for (const other of files.slice(0, 200))
    if (other.path !== path && after.isPage(other.path))
      for (const line of splitLines(await after.text(other.path))) elsewhere.add(line);
  const kept = new Set(splitLines(await after.text(path)));
  return countWords(
    splitLines(await before.text(from))
      .filter((line) => elsewhere.has(line) && !kept.has(line))
      .join('\n'),
  );
}
