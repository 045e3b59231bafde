// npm run bench -- [PAGES] [ROW...], where a ROW is part of a row's name.
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { openVault } from '../src/index.js';
import { CLI_PATH } from '../src/package.js';
import { BARE_NODE, measure, median, run, type Case, type Command } from './measure.js';
import { pagePath, wordOfRank, writePages } from './pages.js';
import { rumdl } from './rumdl.js';

const [size = '1000', ...rows] = process.argv.slice(2);
const pages = Number(size);
const root = mkdtempSync(join(tmpdir(), 'vault-bench-'));
const wanted = (name: string) => rows.length === 0 || rows.some((row) => name.includes(row));
const tool = (...args: string[]): Command => [process.execPath, CLI_PATH, ...args];
const git = (...args: string[]) => run(root, ['git', ...args]);
const question = (round: number) =>
  [40, 900, 12_000].map((rank) => wordOfRank(rank + round)).join(' ');
const query = (round: number) => tool('query', question(round));
const dropCache = () => rmSync(join(root, '.vault', 'cache'), { recursive: true, force: true });

let changes = 0;
/** New content each time, so that the changed page is never in the cache. */
function changePage(): string {
  const path = pagePath(++changes % pages);
  appendFileSync(join(root, path), `\nLine ${changes}, with a link to [[${pagePath(0)}]].\n`);
  return path;
}

const cases: Case[] = [
  {
    name: '`lint`, no cache',
    command: () => tool('lint'),
    reference: rumdl('--no-cache'),
    prepare: dropCache,
    rounds: 3,
  },
  {
    name: 'First search index',
    command: query,
    reference: rumdl('--no-cache'),
    prepare: dropCache,
    rounds: 3,
  },
  { name: '`lint`, warm', command: () => tool('lint'), reference: rumdl(), rounds: 5 },
  {
    name: 'Hook, one changed page',
    command: () => ['sh', '.git/hooks/pre-commit'],
    prepare() {
      git('reset', '-q', '--hard');
      git('add', changePage());
    },
  },
  { name: '`query`, nothing changed', command: query },
  { name: '`query` after one page changed', command: query, prepare: changePage },
  {
    name: '`new`',
    command: (round) => tool('new', 'concept', `Fresh ${round}`, '--body', 'Text.'),
  },
  { name: '`edit`', command: (round) => tool('edit', pagePath(round), '--append', 'More text.') },
];

/** Puts the vault as it is between two commits: clean, with warm caches. */
function settle(): void {
  git('reset', '-q', '--hard');
  run(root, tool('lint'));
  run(root, query(0));
  git('add', changePage());
  git('commit', '-qm', 'Change a page');
}

async function openLibrary(): Promise<number> {
  const vault = await openVault(root);
  const times: number[] = [];
  for (let round = 0; round < 51; round++) {
    const start = performance.now();
    await vault.query({ text: question(round) });
    times.push(performance.now() - start);
  }
  return median(times);
}

try {
  git('init', '-q');
  git('config', 'user.name', 'Benchmark');
  git('config', 'user.email', 'bench@example.com');
  git('config', 'gc.auto', '0');
  run(root, tool('init'));
  appendFileSync(join(root, '.git', 'info', 'exclude'), '.rumdl_cache/\n');
  writePages(root, pages);
  run(root, tool('index-rebuild'));
  git('add', '-A');
  git('commit', '-qm', 'Add the pages');
  git('gc', '-q');
  console.log(`${pages} pages. Node ${process.version}, ${cpus().length} × ${cpus()[0].model}.\n`);
  console.log('| Call | Median | Reference | Ratio | Memory |\n| --- | --- | --- | --- | --- |');
  let warm = false;
  for (const one of cases.filter(({ name }) => wanted(name))) {
    if (one.prepare === dropCache) warm = false;
    else if (warm) git('reset', '-q', '--hard');
    else warm = (settle(), true);
    const { own, other, megabytes } = measure(root, one);
    const reference = `${(one.reference ?? BARE_NODE).name}, ${other.toFixed(0)} ms`;
    console.log(
      `| ${one.name} | ${own.toFixed(0)} ms | ${reference} | ${(own / other).toFixed(1)} × | ${megabytes.toFixed(0)} MB |`,
    );
  }
  const name = '`query` in an open library';
  if (wanted(name)) console.log(`| ${name} | ${(await openLibrary()).toFixed(0)} ms | | | |`);
} finally {
  rmSync(root, { recursive: true, force: true });
}
