// npm run bench -- [PAGES]
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI_PATH } from '../src/package.js';
import { measure, run, type Case, type Command } from './measure.js';
import { pagePath, wordOfRank, writePages } from './pages.js';

const pages = Number(process.argv[2] ?? 1000);
const root = mkdtempSync(join(tmpdir(), 'vault-bench-'));
const tool = (...args: string[]): Command => [process.execPath, CLI_PATH, ...args];
const git = (...args: string[]) =>
  run(root, ['git', '-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args]);

const cases: Case[] = [
  {
    name: 'Hook, one changed page',
    command: ['sh', '.git/hooks/pre-commit'],
    // New content each round, so that the changed page is never in the cache.
    prepare(round) {
      git('reset', '-q', '--hard');
      appendFileSync(
        join(root, pagePath(round % pages)),
        `\nA new line, with a link to [[${pagePath(0)}]].\n`,
      );
      git('add', pagePath(round % pages));
    },
  },
  {
    name: '`query`',
    command: tool('query', [40, 900, 12_000].map(wordOfRank).join(' ')),
    rounds: 7,
  },
  { name: '`lint`, warm', command: tool('lint'), rounds: 5 },
];

try {
  run(root, tool('init'));
  writePages(root, pages);
  run(root, tool('index-rebuild'));
  git('add', '-A');
  git('commit', '-qm', 'Add the pages');
  console.log(`${pages} pages. Node ${process.version}, ${cpus().length} × ${cpus()[0].model}.\n`);
  console.log('| Call | Median | `node -e 0` | Ratio |\n| --- | --- | --- | --- |');
  for (const one of cases) {
    const { own, reference } = measure(root, one);
    console.log(
      `| ${one.name} | ${own.toFixed(0)} ms | ${reference.toFixed(0)} ms | ${(own / reference).toFixed(1)} × |`,
    );
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
