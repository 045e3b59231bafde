// npm run bench -- [PAGES] [ROW...], where a ROW is part of a row's name.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { hookCases } from './agent-hooks.js';
import { makeCodeBase } from './code.js';
import { HARD_PAGES } from './hard-pages.js';
import { BARE_NODE, measure, median, type Case, type Command } from './measure.js';
import { pagePath } from './pages.js';
import { rumdl } from './rumdl.js';
import { serverLoad } from './server.js';
import { changeTask, writeTasks } from './tasks.js';
import { BenchVault, question, tool } from './vault.js';

const [size = '1000', ...rows] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'vault-bench-'));
process.env.XDG_CACHE_HOME = join(scratch, 'cache');
process.env.XDG_CONFIG_HOME = join(scratch, 'config');
const vault = new BenchVault(join(scratch, 'vault'), Number(size));
const wanted = (name: string) => rows.length === 0 || rows.some((row) => name.includes(row));
const HOOK: Command = ['sh', '.git/hooks/pre-commit'];
const query = (round: number) => tool('query', question(round));
const edit = (round: number) => tool('edit', pagePath(round), '--append', 'More text.');
/** A cold run of a very large vault takes minutes. */
const FEW = Number(size) > 20_000 ? 1 : 3;

function report(cwd: string, one: Case): void {
  const { own, other, megabytes } = measure(cwd, one);
  const reference = `${(one.reference ?? BARE_NODE).name}, ${other.toFixed(0)} ms`;
  const cells = [`${own.toFixed(0)} ms`, reference, `${(own / other).toFixed(2)} ×`];
  console.log(`| ${one.name} | ${cells.join(' | ')} | ${megabytes.toFixed(0)} MB |`);
}

function coldCalls(): void {
  const cold = { reference: rumdl('--no-cache'), prepare: () => vault.dropCache(), rounds: FEW };
  const cases: Case[] = [
    { name: '`lint`, no cache', command: () => tool('lint'), ...cold },
    { name: 'First search index', command: query, ...cold },
    { name: '`conflicts`, no cache', command: () => tool('conflicts'), ...cold, rounds: 1 },
    { name: '`consolidate`, no cache', command: () => tool('consolidate'), ...cold, rounds: 1 },
  ];
  for (const one of cases) if (wanted(one.name)) report(vault.root, one);
}

function warmCalls(): void {
  const cases: Case[] = [
    { name: '`lint`, warm', command: () => tool('lint'), reference: rumdl(), rounds: FEW + 2 },
    { name: 'Hook, one changed page', command: () => HOOK, prepare: () => vault.stagePage() },
    { name: '`query`, nothing changed', command: query },
    { name: '`query` after one page changed', command: query, prepare: () => vault.changePage() },
    {
      name: '`new`',
      command: (round) => tool('new', 'concept', `Fresh ${round}`, '--body', 'Text.'),
    },
    { name: '`edit`', command: edit },
  ];
  for (const one of cases.filter(({ name }) => wanted(name))) {
    vault.settle();
    report(vault.root, one);
  }
}

function agentHooks(): void {
  const cases = hookCases(vault).filter(({ name }) => wanted(name));
  for (const one of cases) {
    vault.settle();
    report(vault.root, one);
  }
}

function memoryCalls(): void {
  const cases: Case[] = [
    { name: '5,000 tasks: `task next`', command: () => tool('task', 'next') },
    { name: '5,000 tasks: `briefing`', command: () => tool('briefing') },
  ].filter(({ name }) => wanted(name));
  if (cases.length === 0) return;
  const busy = new BenchVault(join(scratch, 'tasks'), 1000).create(writeTasks);
  busy.settle();
  for (const one of cases) report(busy.root, { ...one, prepare: () => changeTask(busy.root) });
}

function codeCalls(): void {
  if (!wanted('Code')) return;
  const root = join(scratch, 'code');
  const name = `Code, 2,000 files of ${makeCodeBase(root).toFixed(0)} MB`;
  const questions = [
    'parse a template literal',
    'validateSchema',
    'report unused variables',
    'read the config file',
  ];
  const command = (round: number) => tool('code', 'search', questions[round % questions.length]);
  report(root, { name: `${name}: first index`, command, rounds: 1 });
  report(root, { name: `${name}: warm search`, command });
}

async function openLibrary(): Promise<void> {
  const name = '`query` in an open library';
  if (!wanted(name)) return;
  vault.settle();
  const built = new URL('../dist/index.js', import.meta.url).href;
  const { openVault } = (await import(built)) as typeof import('../src/index.js');
  const library = await openVault(vault.root);
  const times: number[] = [];
  for (let round = 0; round < 201; round++) {
    const start = performance.now();
    await library.query({ text: question(round) });
    times.push(performance.now() - start);
  }
  console.log(`| ${name} | ${median(times).toFixed(1)} ms | | | |`);
}

function agedCalls(): void {
  const young = { name: 'a young vault', cwd: vault.root };
  const names = ['Aged vault: hook, with a log entry', 'Aged vault: a write'];
  if (!names.some(wanted)) return;
  const aged = vault.aged();
  const cases: Case[] = [
    {
      name: names[0],
      command: () => HOOK,
      prepare: () => aged.stagePage({ logged: true }),
      reference: { ...young, command: HOOK, prepare: () => vault.stagePage({ logged: true }) },
    },
    { name: names[1], command: () => edit(1), reference: { ...young, command: edit(1) } },
  ];
  for (const one of cases.filter(({ name }) => wanted(name))) {
    for (const either of [vault, aged]) either.settle();
    report(aged.root, one);
  }
}

/** Each in a plain folder, where nothing is cached. */
function hardPages(): void {
  for (const [kind, make] of Object.entries(HARD_PAGES)) {
    const name = `One page: ${kind}`;
    if (!wanted(name)) continue;
    const [tenth, whole] = [1, 10].map((scale) => {
      const folder = join(scratch, `${kind} ${scale}`);
      mkdirSync(folder);
      writeFileSync(join(folder, 'page.md'), make(scale));
      return folder;
    });
    const reference = { name: 'a tenth of it', command: tool('lint'), cwd: tenth };
    report(whole, { name, command: () => tool('lint'), reference, rounds: 3 });
  }
}

try {
  vault.create();
  console.log(`${size} pages. Node ${process.version}, ${cpus().length} × ${cpus()[0].model}.\n`);
  console.log('| Call | Median | Reference | Ratio | Memory |\n| --- | --- | --- | --- | --- |');
  coldCalls();
  warmCalls();
  agentHooks();
  await openLibrary();
  agedCalls();
  memoryCalls();
  codeCalls();
  hardPages();
  for (const name of ['Server, seeing all', 'Server, under deny rules'].filter(wanted))
    console.log(`| ${name} | ${await serverLoad(vault, name.includes('deny'))} | | | |`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
