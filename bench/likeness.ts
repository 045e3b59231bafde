// Precision and recall of `conflicts` and `consolidate` on the model-labelled pairs in labelled/.
// All pairs of a file go into one folder, and one pair counts as found if its two pages are reported together.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openVault } from '../src/index.js';

const verbose = process.argv.includes('--misses');
const halves = process.argv.includes('--tuning') ? ['tuning'] : ['tuning', 'unseen'];

function report(name, pairs, isFound) {
  const wanted = (pair) => pair.conflict ?? pair.duplicate;
  const [found, right] = [pairs.filter((_, at) => isFound(at)), pairs.filter(wanted)];
  const hits = found.filter(wanted).length;
  console.log(
    `${name}: precision ${hits}/${found.length}, recall ${hits}/${right.length}, of ${pairs.length} pairs`,
  );
  for (const [at, pair] of verbose ? pairs.entries() : [])
    if (wanted(pair) !== isFound(at))
      console.log(
        `  ${wanted(pair) ? 'missed' : 'false'} ${pair.kind}: ${pair.a.text.slice(0, 90)} | ${pair.b.text.slice(0, 90)}`,
      );
}

for (const kind of ['statements', 'pages'])
  for (const half of halves) {
    const pairs = JSON.parse(
      readFileSync(new URL(`labelled/${kind}-${half}.json`, import.meta.url), 'utf8'),
    );
    const folder = mkdtempSync(join(tmpdir(), 'likeness-'));
    for (const [at, pair] of pairs.entries())
      for (const side of ['a', 'b'])
        writeFileSync(
          join(folder, `${at}-${side}.md`),
          `# ${pair[side].title}\n\n${pair[side].text}\n`,
        );
    const vault = await openVault(folder);
    const among = (couples) => (at) =>
      couples.some((paths) => paths.every((path) => path.startsWith(`${at}-`)));
    if (kind === 'pages') {
      const { results } = await vault.consolidate({ limit: 1000 });
      if (verbose)
        console.log(results.map((one) => `${one.path} ${one.target} ${one.similarity}`).join('\n'));
      report(
        `merges, ${half}`,
        pairs,
        among(
          results
            .filter(({ action }) => action === 'merge')
            .map(({ path, target }) => [path, target]),
        ),
      );
    } else
      for (const grade of verbose ? (['low'] as const) : (['low', 'medium', 'high'] as const)) {
        const { results } = await vault.conflicts({ grade, limit: 1000 });
        report(
          `conflicts from ${grade}, ${half}`,
          pairs,
          among(results.map(({ a, b }) => [a.path, b.path])),
        );
      }
    rmSync(folder, { recursive: true });
  }
