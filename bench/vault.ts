// The vaults that are measured, and what is done to them between two runs.
import { appendFileSync, cpSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { localDay } from '../src/markdown/dates.js';
import { CLI_PATH } from '../src/package.js';
import { run, type Command } from './measure.js';
import { pagePath, wordOfRank, writePages } from './pages.js';

const HISTORY_COMMITS = 10_000;
const LOG_BYTES = 5 * 2 ** 20;

export const tool = (...args: string[]): Command => [process.execPath, CLI_PATH, ...args];

/** A word that is in nearly every page, a middling one and a rare one. */
export const question = (round: number) =>
  [40, 900, 12_000].map((rank) => wordOfRank(rank + round)).join(' ');

const logEntry = (title: string, page: number) =>
  `\n## [${localDay()}] edit | ${title} — ${wordOfRank(page * 7)}\n\n- Page: [[${pagePath(page)}]]\n- By: Benchmark\n`;

export class BenchVault {
  private changes = 0;
  private warm = false;

  constructor(
    readonly root: string,
    private readonly pages: number,
  ) {}

  git(...args: string[]): void {
    run(this.root, ['git', ...args]);
  }

  create(writeMore?: (root: string) => void): this {
    mkdirSync(this.root);
    this.git('init', '-q', '-b', 'main');
    this.git('config', 'user.name', 'Benchmark');
    this.git('config', 'user.email', 'bench@example.com');
    this.git('config', 'gc.auto', '0');
    run(this.root, tool('init'));
    appendFileSync(join(this.root, '.git', 'info', 'exclude'), '.rumdl_cache/\n');
    writePages(this.root, this.pages);
    writeMore?.(this.root);
    run(this.root, tool('index-rebuild'));
    this.git('add', '-A');
    this.git('commit', '-qm', 'Add the pages');
    this.git('gc', '-q');
    return this;
  }

  /** A copy with a long history and a long log. */
  aged(): BenchVault {
    const copy = new BenchVault(`${this.root}-aged`, this.pages);
    this.settle();
    cpSync(this.root, copy.root, { recursive: true });
    const commits = Array.from({ length: HISTORY_COMMITS }, (_, at) => [
      'commit refs/heads/main',
      `committer Benchmark <bench@example.com> ${Math.floor(Date.now() / 1000)} +0000`,
      `data <<END\n[edit] Note ${at}\nEND`,
      ...(at === 0 ? ['from refs/heads/main^0'] : []),
      `M 100644 inline memory/notes/note-${at % 20}.md\ndata <<END\nVersion ${at}.\nEND\n`,
    ]);
    run(copy.root, ['git', 'fast-import', '--quiet'], { input: commits.flat().join('\n') });
    copy.git('reset', '-q', '--hard');
    let log = '';
    for (let at = 0; log.length < LOG_BYTES; at++) log += logEntry(`Topic ${at}`, at % this.pages);
    appendFileSync(join(copy.root, 'wiki/log.md'), log);
    copy.git('commit', '-qam', 'Lengthen the log');
    copy.git('gc', '-q');
    return copy;
  }

  dropCache(): void {
    rmSync(join(this.root, '.vault', 'cache'), { recursive: true, force: true });
    this.warm = false;
  }

  /** Puts the vault as it is between two commits: clean, with warm caches. */
  settle(): void {
    this.git('reset', '-q', '--hard');
    if (this.warm) return;
    run(this.root, tool('lint'));
    run(this.root, tool('query', question(0)));
    this.git('add', this.changePage());
    this.git('commit', '-qm', 'Change a page');
    this.warm = true;
  }

  /** New content each time, so that the changed page is never in the cache. */
  changePage(): string {
    const path = pagePath(++this.changes % this.pages);
    const line = `Line ${this.changes} in ${this.root}, with a link to [[${pagePath(0)}]].`;
    appendFileSync(join(this.root, path), `\n${line}\n`);
    return path;
  }

  stagePage({ logged = false } = {}): void {
    this.git('reset', '-q', '--hard');
    const path = this.changePage();
    if (logged) appendFileSync(join(this.root, 'wiki/log.md'), logEntry(`Line ${this.changes}`, 0));
    this.git('add', path, 'wiki/log.md');
  }
}
